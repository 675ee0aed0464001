//! Long trips, on which SISR's short strings are too blunt, are annealed on their own.

use foldhash::HashMap;

use super::LocalSearch;
use crate::Place;
use crate::tour::directed::Path;

impl LocalSearch<'_> {
    /// The share of the steps at `task` whose time is better spent on shortening its trip.
    pub fn shortening_share(&self, task: u32) -> f64 {
        if !self.state.is_in(task) || self.state.job.has_windows {
            return 0.0;
        }
        let length = f64::from(self.state.body(self.state.nodes[task].trip).effort.tasks);
        (1.0 - self.params.short_trip / length).clamp(0.0, self.params.most_shortening)
    }

    /// Anneals the trip of `task` for as long as `iterations` steps take. The caller must roll back
    /// if the value has risen by more than what is returned.
    pub fn shorten(&mut self, task: u32, iterations: f64, temperature: f64) -> f64 {
        let (context, state, kind) = (self.context, &self.state, self.state.kind(task));
        let (job, trip) = (state.job, state.nodes[task].trip);
        let last = state.stop(trip).next;
        let mut visits = vec![state.nodes[trip].entry];
        visits.extend(state.between(trip, last).chain([state.nodes[last].entry]));
        // A visit's number is also the place at which it is entered.
        let ends: Vec<Place> =
            visits.iter().flat_map(|&visit| [visit, job.reversed(visit)]).collect();
        let number = |(at, &visit): (usize, &Place)| Some((job.task(visit)?, 2 * at as u32));
        let numbers: HashMap<Place, u32> = visits.iter().enumerate().filter_map(number).collect();
        let near = |&place: &Place| {
            let near = context.near_ends.of(place).iter().filter(|near| near.time < f32::MAX);
            let own = |place| job.task(place).and_then(|task| numbers.get(&task));
            let both = near.filter_map(|near| Some((near.place, *own(near.place)?)));
            let both = both.flat_map(|(place, first)| [(place, first), (place, first + 1)]);
            both.filter(|&(place, end)| ends[end as usize] == place)
                .map(|found| found.1)
                .take(8)
                .collect()
        };
        let never = 2.0 * state.body(trip).effort.time + 100.0 * self.unit;
        let work =
            |&visit: &Place| Some(kind.work[visit as usize].time).filter(|time| time.is_finite());
        let works = ends.iter().map(|end| work(end).unwrap_or(never)).collect();
        let leg = |from: u32, to: u32| kind.travel.time(ends[from as usize], ends[to as usize]);
        let mut path = Path::new(leg, works, ends.iter().map(near).collect());
        let steps = (iterations * self.params.chains_per_step) as usize;
        let added = path.anneal(steps, temperature * self.params.shortening_heat, &mut self.rng);
        let order = &path.order[1..visits.len() - 1];
        let visits: Vec<Place> = order.iter().map(|&end| ends[end as usize]).collect();
        if visits.iter().all(|visit| work(visit).is_some()) {
            self.state.replace(trip, last, &visits);
        }
        1.01 * added.max(0.0) + temperature
    }
}
