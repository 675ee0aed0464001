//! Shortest ways from cell to cell in eight directions, at a cost that clutter does not raise.

use rayon::prelude::*;

use super::cells::Cells;
use crate::stop::Stop;
use crate::travel::ground::Node;

/// The lengths of steps. Their ratio is a millionth above √2, so no way is ever understated.
const STRAIGHT: u32 = 408;
const DIAGONAL: u32 = 577;

const BLOCKED: u32 = 0;
const SOURCE: u32 = STRAIGHT;
const UNREACHED: u32 = u32::MAX;

/// The length in cells from each of `ends` to each, row by row.
pub fn lengths(clear: &Cells, ends: &[Node], stop: &Stop) -> Vec<f64> {
    // Each end looks only for those nearer the middle, so that later floods stay small.
    let count = ends.len();
    let (middle_x, middle_y) = (clear.width / 2, clear.members.len() / clear.width / 2);
    let rank = |end: usize| {
        let (x, y) = clear.position(ends[end]);
        ((x - middle_x as i64).pow(2) + (y - middle_y as i64).pow(2), end)
    };
    let mut lengths = vec![f64::INFINITY; count * count];
    lengths.par_chunks_mut(count.max(1)).enumerate().for_each_init(
        Vec::new,
        |marks, (from, row)| {
            if stop.is_requested() {
                return;
            }
            let inner = (0..count).filter(|&to| rank(to) < rank(from));
            flood(clear, ends[from], inner.clone().map(|to| ends[to]), marks);
            for to in inner {
                let mark = marks[ends[to] as usize];
                if !matches!(mark, BLOCKED | UNREACHED) {
                    row[to] = f64::from(mark - SOURCE) / f64::from(STRAIGHT);
                }
            }
        },
    );
    for a in 0..count {
        for b in 0..a {
            let length = lengths[a * count + b].min(lengths[b * count + a]);
            (lengths[a * count + b], lengths[b * count + a]) = (length, length);
        }
    }
    lengths
}

pub fn path(clear: &Cells, from: Node, to: Node) -> Vec<Node> {
    let mut marks = Vec::new();
    flood(clear, to, [from].into_iter(), &mut marks);
    if matches!(marks[from as usize], BLOCKED | UNREACHED) {
        return Vec::new();
    }
    let (mut path, mut cell, mut heading) = (vec![from], from as usize, 0);
    while cell != to as usize {
        let steps = steps(&marks, clear.width, cell);
        let leads_on = |&direction: &usize| {
            let (next, length) = steps[direction];
            length != 0 && marks[next].checked_add(length) == Some(marks[cell])
        };
        // Keeping the heading where it is as short makes for few bends.
        heading = [heading].into_iter().chain(0..8).find(leads_on).expect("a flood has a source");
        cell = steps[heading].0;
        path.push(cell as Node);
    }
    path
}

/// The eight cells around a clear one, each with the length of the step, or 0 if it is barred.
#[inline]
fn steps(marks: &[u32], width: usize, cell: usize) -> [(usize, u32); 8] {
    let is_clear = |cell: usize| marks[cell] != BLOCKED;
    let straight = |next: usize| (next, STRAIGHT * u32::from(is_clear(next)));
    let diagonal = |row: usize, side: usize| {
        let next = row + side - cell;
        (next, DIAGONAL * u32::from(is_clear(row) & is_clear(side) & is_clear(next)))
    };
    let (down, left, right, up) = (cell - width, cell - 1, cell + 1, cell + width);
    [
        straight(down),
        straight(left),
        straight(right),
        straight(up),
        diagonal(down, left),
        diagonal(down, right),
        diagonal(up, left),
        diagonal(up, right),
    ]
}

/// Marks cells with their distance from `source`, plus `SOURCE`, until all `wanted` have theirs.
///
/// No step is shorter than a band is wide, so the cells of one band may be taken in any order.
fn flood(clear: &Cells, source: Node, wanted: impl Iterator<Item = Node>, marks: &mut Vec<u32>) {
    marks.clear();
    marks.extend(clear.members.iter().map(|&is_clear| if is_clear { UNREACHED } else { BLOCKED }));
    if !clear.contains(source) {
        return;
    }
    marks[source as usize] = SOURCE;
    let mut wanted = wanted.peekable();
    let mut bands = [vec![source], Vec::new(), Vec::new()];
    for band in SOURCE / STRAIGHT..UNREACHED / STRAIGHT - 3 {
        while wanted.next_if(|&cell| marks[cell as usize] / STRAIGHT <= band).is_some() {}
        if wanted.peek().is_none() || bands.iter().all(Vec::is_empty) {
            return;
        }
        let [current, later @ ..] = &mut bands;
        for cell in current.drain(..) {
            let mark = marks[cell as usize];
            if mark / STRAIGHT != band {
                continue;
            }
            for (next, length) in steps(marks, clear.width, cell as usize) {
                let (old, new) = (marks[next], mark + length);
                if (length != 0) & (new < old) {
                    marks[next] = new;
                    if new / STRAIGHT != old / STRAIGHT {
                        later[(new / STRAIGHT - band - 1) as usize].push(next as Node);
                    }
                }
            }
        }
        bands.rotate_left(1);
    }
}
