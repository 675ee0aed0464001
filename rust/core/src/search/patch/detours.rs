//! What a task would add to each leg of a patch. The loops have no branch, and so compile to vector
//! instructions.

use std::array::from_fn;

use super::layout::{LEGS, Layout, NO_LEG, SPOTS, Spot};
use crate::model::Time;

/// The legs that are measured together.
const CHUNK: usize = 8;
const CHUNKS: usize = LEGS / CHUNK;
/// A detour's last bits hold the spot that its leg leaves, so that the least also says where it is.
const SPOT_BITS: u32 = LEGS.next_power_of_two() as u32 - 1;
const RULED_OUT: f32 = -NO_LEG as f32;

pub struct Detours {
    chunks: [[f32; CHUNK]; CHUNKS],
    /// Each leg's own number. Reading these is quicker than counting.
    numbers: [[u32; CHUNK]; CHUNKS],
    used: usize,
}

impl Detours {
    pub fn new(legs: usize) -> Self {
        let numbers = from_fn(|chunk| from_fn(|nth| (chunk * CHUNK + nth) as u32));
        Self { chunks: [[RULED_OUT; _]; _], numbers, used: legs.div_ceil(CHUNK) }
    }

    /// Takes the legs `into` a task and `out` of it, by spot.
    #[inline(always)]
    pub fn measure(&mut self, layout: &Layout, [into, out]: [&[Time; SPOTS]; 2]) {
        let (into, legs) = (into.as_chunks::<CHUNK>().0, layout.leg.as_chunks::<CHUNK>().0);
        for chunk in 0..self.used.min(CHUNKS) {
            let out = layout.after.as_chunks::<CHUNK>().0[chunk].map(|spot| out[spot as usize]);
            self.chunks[chunk] = from_fn(|nth| {
                let detour = (into[chunk][nth] - legs[chunk][nth] + out[nth]) as f32;
                f32::from_bits(detour.to_bits() & !SPOT_BITS | self.numbers[chunk][nth])
            });
        }
    }

    /// The spot after which the detour is least, and roughly that detour.
    #[inline(always)]
    pub fn least(&self) -> Option<(Spot, Time)> {
        let lesser = |a: f32, b: f32| if a < b { a } else { b };
        let mut least = self.chunks[0];
        for chunk in self.chunks.iter().take(self.used).skip(1) {
            least = from_fn(|nth| lesser(least[nth], chunk[nth]));
        }
        let least: [f32; 4] = from_fn(|nth| lesser(least[nth], least[nth + 4]));
        let least = lesser(lesser(least[0], least[2]), lesser(least[1], least[3]));
        (least < RULED_OUT / 2.0).then(|| ((least.to_bits() & SPOT_BITS) as Spot, least.into()))
    }

    #[inline(always)]
    pub fn rule_out(&mut self, layout: &Layout, trip: u8) {
        let trips = layout.trip.as_chunks::<CHUNK>().0;
        for (detours, trips) in self.chunks.iter_mut().zip(trips).take(self.used) {
            *detours = from_fn(|nth| if trips[nth] == trip { RULED_OUT } else { detours[nth] });
        }
    }
}
