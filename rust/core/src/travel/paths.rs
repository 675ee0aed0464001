//! Shortest ways among the points `0..count`, over all pairs and under the caller's lengths.

/// Dijkstra's method. `ways` begin as the lengths straight from the sources, and `onward(way, a, b)`
/// is the length to `b` of a way to `a`. Ways longer than `limit` are not followed.
///
/// Before each step it tells `spend` how many points are waiting, and on `None` gives up.
pub fn dijkstra(
    mut ways: Vec<f64>,
    limit: f64,
    onward: impl Fn(f64, usize, usize) -> f64,
    mut spend: impl FnMut(usize) -> Option<()>,
) -> Option<Vec<f64>> {
    let mut waiting = Vec::from_iter(0..ways.len());
    while let Some(nearest) =
        (0..waiting.len()).min_by(|&a, &b| ways[waiting[a]].total_cmp(&ways[waiting[b]]))
        && ways[waiting[nearest]] <= limit
    {
        spend(waiting.len())?;
        let from = waiting.remove(nearest);
        let way = ways[from];
        waiting.iter().for_each(|&to| ways[to] = ways[to].min(onward(way, from, to)));
    }
    Some(ways)
}

/// Lowers each of `least` to the way that takes `first_part` and then its leg of `onward`.
#[inline]
pub fn relax(least: &mut [f64], first_part: f64, onward: &[f64]) {
    for (least, onward) in least.iter_mut().zip(onward) {
        let way = first_part + onward;
        *least = if way < *least { way } else { *least };
    }
}
