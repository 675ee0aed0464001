//! Makespan as a price on time: an augmented Lagrangian of "no robot ends after the others".
//!
//! Each robot pays for the square of the time by which it passes a deadline of its own. A robot that
//! keeps ending last has its deadline brought forward. So the price can be soft, which lets tasks
//! move, and yet the routes come out even.

use super::params::Params;
use super::state::State;
use crate::model::Time;

pub struct Balance {
    /// For each robot, how far its deadline is ahead of the common one.
    leads: Vec<Time>,
    /// The robots that have trips here.
    robots: f64,
}

impl Balance {
    pub fn of(robots: usize) -> Self {
        Self { leads: vec![0.0; robots], robots: robots as f64 }
    }

    /// None unless `state` has the durations of a fleet.
    pub fn new(state: &State) -> Option<Self> {
        let robots = state.durations.iter().filter(|duration| duration.is_finite()).count() as f64;
        (state.durations.len() > 1).then(|| Self { robots, ..Self::of(state.durations.len()) })
    }

    /// Sets the deadlines for the next `steps`, and returns the price of lateness.
    pub fn steer(&mut self, state: &mut State, temperature: f64, steps: f64) -> f64 {
        let (problem, durations) = (state.problem, &state.durations);
        let scale = (problem.unit, problem.tasks.into());
        let (deadlines, price) =
            self.deadlines(durations, problem.params, scale, temperature, steps);
        state.set_deadlines(deadlines);
        price
    }

    /// Each robot's deadline and the price of lateness, for so many `tasks` and a mean leg of `unit`.
    pub fn deadlines<'a>(
        &'a mut self,
        durations: &[Time],
        params: &Params,
        (unit, tasks): (Time, f64),
        temperature: f64,
        steps: f64,
    ) -> (impl Iterator<Item = Time> + use<'a>, f64) {
        let softness = params.softness * unit + params.heat_softness * temperature;
        let total = params.pressure * softness * tasks;
        let ends = || durations.iter().zip(&self.leads).map(|(duration, lead)| duration + lead);
        // Robots that end before the common deadline drop out, which moves it later.
        let mut common = f64::MIN;
        loop {
            let late = ends().filter(|&end| end > common);
            let (count, sum) = late.fold((0.0, 0.0), |(count, sum), end| (count + 1.0, sum + end));
            match (sum - total) / count {
                later if later > common => common = later,
                _ => break,
            }
        }
        let rate = (params.balancing * steps / tasks).min(0.5);
        for (lead, duration) in self.leads.iter_mut().zip(durations) {
            *lead += rate * ((duration + *lead - common).max(0.0) - *lead);
        }
        (self.leads.iter().map(move |lead| common - lead), 0.5 * self.robots / (softness * tasks))
    }
}
