//! How much work a bound may take: so long by the clock, or a fixed amount that repeats exactly.

use std::time::Instant;

/// Nanoseconds of work between two looks at the clock.
const LOOK_INTERVAL: f64 = 20_000.0;

/// Work is charged in rough nanoseconds, so that both kinds of budget have one scale.
pub struct Budget<'a> {
    total: f64,
    used: f64,
    unseen: f64,
    began: Option<Instant>,
    is_interrupted: &'a mut dyn FnMut() -> bool,
}

impl<'a> Budget<'a> {
    /// Without `by_clock`, `seconds` is nominal and the result is the same on every run.
    pub fn new(seconds: f64, by_clock: bool, is_interrupted: &'a mut dyn FnMut() -> bool) -> Self {
        let began = by_clock.then(Instant::now);
        Self { total: seconds * 1e9, used: 0.0, unseen: 0.0, began, is_interrupted }
    }

    /// Charges for work, and gives `None` once the budget is gone.
    #[inline]
    pub(super) fn spend(&mut self, nanoseconds: usize) -> Option<()> {
        self.unseen += nanoseconds as f64;
        if self.unseen >= LOOK_INTERVAL {
            self.look();
        }
        (self.used < self.total).then_some(())
    }

    fn look(&mut self) {
        let charged = self.used + std::mem::take(&mut self.unseen);
        self.used = self.began.map_or(charged, |began| began.elapsed().as_nanos() as f64);
        if (self.is_interrupted)() {
            self.total = 0.0;
        }
    }

    pub(super) fn left(&mut self) -> f64 {
        self.look();
        self.total - self.used
    }
}
