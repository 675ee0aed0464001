//! The visits that led to a label. Labels share what they have in common, and the rest is freed.

use std::iter::successors;
use std::rc::Rc;

use crate::{Place, Walk};

#[derive(Clone, Default)]
pub struct Trail(Option<Rc<Step>>);

struct Step {
    visit: Place,
    /// The robot whose walk begins here.
    starter: Option<u32>,
    before: Trail,
}

impl Trail {
    pub fn then(&self, visit: Place) -> Self {
        Self(Some(Rc::new(Step { visit, starter: None, before: self.clone() })))
    }

    pub fn then_from(&self, robot: usize, start: Place) -> Self {
        Self(Some(Rc::new(Step {
            visit: start,
            starter: Some(robot as u32),
            before: self.clone(),
        })))
    }

    /// Robots with their walks, beginning with the latest.
    pub fn walks(&self) -> impl Iterator<Item = (usize, Walk)> {
        let mut steps = successors(self.0.as_deref(), |step| step.before.0.as_deref());
        std::iter::from_fn(move || {
            let mut walk = Walk::new();
            let robot = steps
                .by_ref()
                .inspect(|step| walk.push(step.visit))
                .find_map(|step| step.starter)?;
            walk.reverse();
            Some((robot as usize, walk))
        })
    }
}

/// One step at a time: a long trail would otherwise overflow the stack.
impl Drop for Step {
    fn drop(&mut self) {
        while let Some(mut step) = self.before.0.take().and_then(Rc::into_inner) {
            self.before.0 = step.before.0.take();
        }
    }
}
