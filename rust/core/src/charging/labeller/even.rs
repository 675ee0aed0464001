//! Quick plans in which the robots, in turn, take about as long as each other.

use super::Labeller;
use crate::model::job::Account;
use crate::stop::Stop;
use crate::{Place, Walk};

const ROUNDS: usize = 8;

impl Labeller<'_> {
    /// Each with what it achieves without queues. The first shares the tasks out by number, and
    /// each later one by the time that they took before.
    pub(super) fn even_plans(
        &self,
        order: &[Place],
        hurry: &Stop,
    ) -> impl Iterator<Item = (Vec<Walk>, Account)> {
        let (job, mut weights) = (self.job, vec![1.0; order.len()]);
        (0..ROUNDS).take_while(|&round| round == 0 || !hurry.is_due()).map_while(move |_| {
            let (total, robots) = (weights.iter().sum::<f64>(), job.fleet.len());
            let (mut plan, mut cut, mut done) = ((Vec::new(), Account::default()), 0, 0.0);
            for robot in 0..robots {
                let (first, share) = (cut, total * (robot + 1) as f64 / robots as f64);
                while cut < order.len()
                    && (done + weights[cut] / 2.0 <= share || robot + 1 == robots)
                {
                    (done, cut) = (done + weights[cut], cut + 1);
                }
                let walk = self.walk(robot, None, &order[first..cut])?;
                let bill = job.close(robot, job.itinerary_of(robot, &walk)?.bill);
                weights[first..cut].fill(bill.finish / (cut - first) as f64);
                plan.0.push(walk);
                plan.1 = plan.1.beside(bill);
            }
            Some(plan)
        })
    }
}
