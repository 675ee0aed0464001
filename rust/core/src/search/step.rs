//! One step of annealing: which move it makes, and whether that is kept.

use super::goal::Standing;
use super::moves::LocalSearch;
use super::moves::sisr::Sisr;
use super::work;

impl LocalSearch<'_> {
    /// Tries a change round the task `seed`, and says whether it was kept. A state on the way that
    /// beats `record` is not passed by.
    pub fn step(&mut self, seed: u32, temperature: f64, record: Option<Standing>) -> bool {
        let (params, mark, trip) = (self.params, self.state.mark(), self.state.nodes[seed].trip);
        let threshold = self.value() + self.leeway(temperature);
        let turn = (params.long_trip / f64::from(self.state.body(trip).tasks)).min(1.0);
        let patches =
            if self.state.tally(trip).overloaded > 0 { params.aimed_patches } else { 1.0 };
        let odds = [params.chains, turn * params.kicks, turn * params.stop_shifts, patches];
        self.iterations += work::STEP;
        let is_changed = match self.draw(odds) {
            0 => self.chain(seed, threshold),
            1 => self.kick_and_repair(seed, threshold),
            2 => self.improve_either_stop(trip) && self.value() < threshold,
            _ => self.anneal_patch(seed, temperature, record),
        };
        let is_kept = is_changed
            && self.state.totals.trips <= self.goal.most_trips
            && (self.state.network == mark.network || self.is_linked());
        if !is_kept {
            self.state.roll_back(mark);
        }
        is_kept
    }

    /// How much worse a change may be, and yet be kept.
    fn leeway(&mut self, temperature: f64) -> f64 {
        -temperature * f64::from((1.0 - self.rng.f32()).ln())
    }

    /// A Lin–Kernighan chain. Some all but ignore overload, and then move stops to mend it.
    fn chain(&mut self, seed: u32, threshold: f64) -> bool {
        let (strict, leeway) = (self.evaluator, threshold - self.value());
        if self.chance(self.params.heedless_chains) {
            self.evaluator = strict.lenient(self.params.chain_price);
        }
        let trips = self.lin_kernighan(seed, leeway);
        self.evaluator = strict;
        let Some(trips) = trips else { return false };
        if self.value() >= threshold {
            trips.into_iter().for_each(|trip| self.relieve(trip));
        }
        self.value() < threshold
    }

    /// A kick, and if it does not pay at once, a few steps of SISR to make it.
    fn kick_and_repair(&mut self, seed: u32, threshold: f64) -> bool {
        let params = self.params;
        let most_harm = threshold - self.value() + params.kick_harm * self.problem.unit;
        let Some(seeds) = self.kick(seed, most_harm) else { return false };
        if self.value() < threshold {
            return true;
        }
        let sisr = &mut Sisr::new(self, seeds, params.repair_tasks);
        let mut seeds = seeds.map(|seed| sisr.search.patch.extent.spot(seed).unwrap_or_default());
        let pays = (0..params.repair_steps as u32).any(|_| {
            sisr.step(seeds, sisr.kept.value);
            seeds = [sisr.inner_task(); 2];
            sisr.kept.value < threshold
        });
        sisr.finish(pays.then(|| sisr.kept.clone()).as_ref());
        pays
    }

    /// Many steps of SISR, each kept or not on its own.
    fn anneal_patch(&mut self, seed: u32, temperature: f64, record: Option<Standing>) -> bool {
        let Self { params, goal, .. } = *self;
        // A patch does not know when the robots outside it are done.
        let mut record = record.filter(|_| self.state.durations.is_empty());
        let sisr = &mut Sisr::new(self, [seed; 2], params.patch_tasks);
        let outside = sisr.search.state.totals - sisr.search.patch.tally(&sisr.kept);
        let steps = (params.patch_steps as usize).min(2 * sisr.search.patch.serving.len());
        let (mut seed, mut is_changed, mut best) = (0, false, None);
        for _ in 0..steps {
            let (value, leeway) = (sisr.kept.value, sisr.search.leeway(temperature));
            is_changed |= sisr.step([seed; 2], value + leeway);
            if let Some(record) = record.as_mut().filter(|_| sisr.kept.value < value) {
                let now = goal.standing_of(outside + sisr.search.patch.tally(&sisr.kept), || 0.0);
                if now.is_valid() && now.beats(*record) {
                    (*record, best) = (now, Some(sisr.kept.clone()));
                }
            }
            seed = sisr.inner_task();
        }
        sisr.finish(best.or_else(|| is_changed.then(|| sisr.kept.clone())).as_ref());
        is_changed
    }
}
