//! Blame: a task that keeps being on overloaded trips makes any overloaded trip of its own dearer.
//! The overload is driven elsewhere, and a plan that all but fits stops being a trap.

use super::Layout;

impl Layout<'_> {
    /// Shares `amount` of blame among the tasks of each overloaded trip.
    pub fn accuse(&mut self, amount: f64) {
        let is_guilty =
            |&trip: &u32| self.loads[trip].overload() > 0.0 && self.loads[trip].tasks > 0;
        for trip in self.live_trips().filter(is_guilty).collect::<Vec<_>>() {
            let tasks = self.read(trip).tasks;
            tasks.iter().for_each(|&task| self.blame[task as usize] += amount / tasks.len() as f64);
            self.loads.edit(trip).toll += amount;
            self.totals.toll += amount;
        }
    }

    /// Takes `share` off all blame.
    pub fn forgive(&mut self, share: f64) {
        let least = self.arena.least_overload;
        self.blame.iter_mut().for_each(|blame| *blame -= share * *blame);
        for trip in 0..self.totals.slots {
            let load = self.loads.edit(trip);
            load.toll -= share * (load.toll - least);
        }
        self.totals.toll -= share * (self.totals.toll - least * f64::from(self.totals.overloaded));
    }
}
