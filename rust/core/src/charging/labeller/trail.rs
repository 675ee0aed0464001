//! The visits that led to a label. Labels share what they have in common, and the rest is freed.

use std::iter::successors;
use std::rc::Rc;

use crate::{Place, Walk};

#[derive(Clone, Default)]
pub struct Trail(Option<Rc<Step>>);

struct Step {
    visit: Place,
    /// Whether a further robot's walk begins here.
    is_start: bool,
    before: Trail,
}

impl Trail {
    pub fn then(&self, visit: Place) -> Self {
        Self(Some(Rc::new(Step { visit, is_start: false, before: self.clone() })))
    }

    pub fn then_from(&self, start: Place) -> Self {
        Self(Some(Rc::new(Step { visit: start, is_start: true, before: self.clone() })))
    }

    /// Each robot's walk, beginning with the latest robot's.
    pub fn walks(&self) -> impl Iterator<Item = Walk> {
        let mut steps = successors(self.0.as_deref(), |step| step.before.0.as_deref());
        std::iter::from_fn(move || {
            let mut walk = Walk::new();
            steps.by_ref().inspect(|step| walk.push(step.visit)).find(|step| step.is_start)?;
            walk.reverse();
            Some(walk)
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
