//! What finished walks take and achieve.

use super::instance::Instance;
use super::objective::Score;
use super::robot::Robot;
use super::segment::{Energy, Segment};
use crate::{Place, Walk};

impl Instance {
    /// A walk's trips, each with both of its ends.
    pub fn trips<'a>(&'a self, walk: &'a [Place]) -> impl Iterator<Item = &'a [Place]> {
        let mut first = 0;
        (1..walk.len())
            .filter(|&last| !self.is_task(walk[last]))
            .map(move |last| &walk[std::mem::replace(&mut first, last)..=last])
    }

    /// What one trip takes, from its launch to its landing.
    pub fn measure(&self, trip: &[Place]) -> Segment {
        if let [from, to] = *trip {
            return self.hopping(from, to);
        }
        self.launching() + self.legs(trip) + self.serving_all(&trip[1..trip.len() - 1])
    }

    /// The score of one route, or `None` if it starts or ends amiss or runs flat.
    pub fn score_route(&self, robot: &Robot, walk: &[Place]) -> Option<Score> {
        let (&start, &end) = (walk.first()?, walk.last()?);
        let starts_right = robot.start.map_or(self.is_depot(start), |given| given == start);
        if !starts_right || !self.is_depot(end) || !robot.may_end(start, end) {
            return None;
        }
        let (mut score, mut spent) = (Score::default(), self.initial_deficit(robot));
        for (number, trip) in self.trips(walk).enumerate() {
            if number > 0 {
                self.is_depot(trip[0]).then_some(())?;
                score += self.charger(trip[0]).stay(std::mem::take(&mut spent));
            }
            let Segment { time, energy, .. } = self.measure(trip);
            score += Score::of_time(time);
            spent += energy;
            if !self.fits(spent) && trip != [trip[0]; 2] {
                return None;
            }
        }
        Some(score)
    }

    /// The score of a walk for each robot, or `None` if they are no valid plan.
    pub fn score(&self, walks: &[Walk]) -> Option<Score> {
        let mut visits = vec![0_usize; self.service.len()];
        for &task in walks.iter().flatten().filter(|&&place| self.is_task(place)) {
            visits[task as usize] += 1;
        }
        if walks.len() != self.robots.len() || visits.iter().any(|&count| count != 1) {
            return None;
        }
        self.robots.iter().zip(walks).try_fold(Score::default(), |total, (robot, walk)| {
            Some(total.beside(self.score_route(robot, walk)?))
        })
    }

    /// The tasks that are in none of `walks`.
    pub fn left_out(&self, walks: &[Walk]) -> Vec<Place> {
        let mut is_served = vec![false; self.travel.places()];
        walks.iter().flatten().for_each(|&place| is_served[place as usize] = true);
        self.tasks().filter(|&task| !is_served[task as usize]).collect()
    }

    /// The least battery with which the robots could fly `walks`.
    pub fn battery_needed(&self, walks: &[Walk]) -> f64 {
        let mut needed: f64 = 0.0;
        for (robot, walk) in self.robots.iter().zip(walks) {
            for (number, trip) in self.trips(walk).enumerate() {
                let share = if number == 0 { robot.charge } else { 1.0 } - self.reserve;
                let energy = self.measure(trip).energy;
                if energy > Energy::ZERO {
                    needed = needed.max(energy.0 / share.max(0.0));
                }
            }
        }
        needed
    }
}
