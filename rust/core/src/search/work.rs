//! What each move counts as, in iterations. These follow the time that the moves take, so that a
//! budget of iterations means about the same on any problem, and yet a seed repeats.

/// Choosing a move and judging its outcome.
pub const STEP: f64 = 0.06;
pub const KICK: f64 = 0.25;
/// What looking for an exchange of legs adds to a kick.
pub const EXCHANGE: f64 = 0.8;
/// Looking for a better place for a stop.
pub const STOP: f64 = 0.45;
/// Trying a cut in a chain, and pricing a chain that is closed.
pub const CUT: f64 = 0.012;
pub const CHAIN: f64 = 0.06;

pub const SCANS_TO_RUIN: u32 = 3;

/// Copying a patch of so many `legs`, scanning them so often, and working out so many `times`.
pub fn patch(legs: usize, scans: u32, times: usize) -> f64 {
    let legs = legs as f64;
    0.25 + 0.01 * legs + f64::from(scans) * (0.0115 + 1.7e-4 * legs) + 4e-4 * times as f64
}
