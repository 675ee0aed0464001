//! The tasks that are in no route, and the price of leaving each out.

use super::context::Context;
use crate::Place;
use crate::model::job::Aim;
use crate::search::state::NONE;

pub struct Absence {
    pub tasks: Vec<Place>,
    /// For each task of the job, where it is in that list.
    positions: Vec<u32>,
    /// For each task of the job. It is infinite for one that must be served.
    pub prices: Vec<f64>,
    /// The value of the absent tasks.
    pub lost: f64,
}

impl Absence {
    pub fn new(context: &Context, absent: &[Place], worth: f64) -> Self {
        let tasks = &context.job.tasks;
        let mean = tasks.iter().map(|task| task.value).sum::<f64>() / tasks.len() as f64;
        let price = |value: f64| match context.aim {
            _ if !context.skips => f64::INFINITY,
            Aim::Value => worth * value / mean.max(f64::MIN_POSITIVE),
            _ => worth,
        };
        let prices = tasks.iter().map(|task| price(task.value)).collect();
        let mut absence =
            Self { tasks: Vec::new(), positions: vec![NONE; tasks.len()], prices, lost: 0.0 };
        absent.iter().for_each(|&task| absence.set(context, task, true));
        absence
    }

    pub fn has(&self, task: Place) -> bool {
        self.positions[task as usize] != NONE
    }

    pub fn set(&mut self, context: &Context, task: Place, is_absent: bool) {
        let (at, value) = (self.positions[task as usize], context.job.tasks[task as usize].value);
        if is_absent && at == NONE {
            self.positions[task as usize] = self.tasks.len() as u32;
            self.tasks.push(task);
            self.lost += value;
        } else if !is_absent && at != NONE {
            self.positions[self.tasks[self.tasks.len() - 1] as usize] = at;
            self.positions[self.tasks.swap_remove(at as usize) as usize] = NONE;
            self.lost = if self.tasks.is_empty() { 0.0 } else { self.lost - value };
        }
    }

    /// The sum of the prices of `tasks`. One that must be served counts as very dear.
    pub fn price_of(&self, tasks: impl IntoIterator<Item = Place>, dear: f64) -> f64 {
        let price =
            |task: Place| Some(self.prices[task as usize]).filter(|price| price.is_finite());
        tasks.into_iter().map(|task| price(task).unwrap_or(dear)).sum()
    }
}
