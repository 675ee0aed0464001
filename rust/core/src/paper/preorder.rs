//! The plainest tour of a tree: its preorder from its first task, nearest child first.

use super::forest::Forests;
use crate::Place;
use crate::stop::Stop;

/// The tours of the trees in some forests.
pub struct Preorders {
    /// In rising order. The other fields hold positions in it.
    tasks: Vec<Place>,
    /// Shortest first.
    edges: Vec<[usize; 2]>,
    /// For each task, its edges by number, each with its other end. The nearest comes first.
    branches: Vec<Vec<(usize, usize)>>,
}

impl Preorders {
    pub fn new(forests: &Forests) -> Self {
        let mut tasks = forests.places().to_vec();
        tasks.sort_unstable();
        let at = |task| tasks.partition_point(|&other| other < task);
        let edges: Vec<_> = forests.edges().map(|(a, b, _)| [at(a), at(b)]).collect();
        let mut branches = vec![Vec::new(); tasks.len()];
        for (number, &[a, b]) in edges.iter().enumerate() {
            branches[a].push((number, b));
            branches[b].push((number, a));
        }
        Self { tasks, edges, branches }
    }

    /// A tour of each of the `count` trees, in the order of their first tasks.
    pub fn tours(&self, count: usize) -> Vec<Vec<Place>> {
        let kept = self.tasks.len().saturating_sub(count);
        let (mut tours, mut seen) = (Vec::new(), vec![false; self.tasks.len()]);
        for first in 0..self.tasks.len() {
            if !seen[first] {
                let tree = self.preorder(first, kept);
                tree.iter().for_each(|&at| seen[at] = true);
                tours.push(self.named(&tree));
            }
        }
        tours
    }

    /// The least number of trees whose tours make the fewest paths, of which each makes some.
    pub fn best_count(&self, paths: impl Fn(&[Place]) -> usize, stop: &Stop) -> usize {
        // By the first task of each tree.
        let mut made: Vec<usize> = vec![0; self.tasks.len()];
        let (mut total, mut best) = (0, (usize::MAX, 1));
        for (count, kept) in (1..).zip((0..=self.edges.len()).rev()) {
            if count >= best.0 || self.tasks.is_empty() || stop.is_due() {
                break;
            }
            // Only the two trees at the edge that has just gone are new.
            for &end in self.edges.get(kept).map_or([0].as_slice(), |edge| edge) {
                let first = self.preorder(end, kept).into_iter().fold(end, usize::min);
                let now = paths(&self.named(&self.preorder(first, kept)));
                total = total + now - std::mem::replace(&mut made[first], now);
            }
            best = best.min((total, count));
        }
        best.1
    }

    /// The tree that the `kept` shortest edges join to `root`.
    fn preorder(&self, root: usize, kept: usize) -> Vec<usize> {
        let (mut tree, mut waiting) = (Vec::new(), vec![(root, root)]);
        while let Some((parent, here)) = waiting.pop() {
            tree.push(here);
            let onward =
                self.branches[here].iter().filter(|&&(edge, to)| edge < kept && to != parent);
            waiting.extend(onward.rev().map(|&(_, child)| (here, child)));
        }
        tree
    }

    fn named(&self, tree: &[usize]) -> Vec<Place> {
        tree.iter().map(|&at| self.tasks[at]).collect()
    }
}
