//! Tiny maps, and plans on them written as words.
//!
//! Tasks are `a`, `b`, … and depots `A`, `B`, …, so `"AabBcA"` is a route of two trips that
//! recharges at `B`. The legs that matter are sides of 3-4-5 triangles.

use crate::model::{End, Instance, Robot};
use crate::travel::{Metric, Motion, Rounding, Travel};
use crate::{Place, Walk};

pub fn sketch(tasks: &[[i32; 2]], depots: &[[i32; 2]], battery: f64) -> Instance {
    let points = tasks.iter().chain(depots).map(|&[x, y]| [x.into(), y.into(), 0.0]);
    let motion = Motion::new(Metric::Euclidean, Rounding::None);
    Instance::plain(Travel::from_points(points.collect(), motion), tasks.len(), battery)
}

/// ```text
/// a --4-- b
/// 3       3    The diagonals are 5.
/// A --4-- c
/// ```
pub fn rectangle(battery: f64) -> Instance {
    sketch(&[[0, 3], [4, 3], [4, 0]], &[[0, 0]], battery)
}

/// ```text
///     a --8-- b
/// A   6       6   B    Each task is 5 from its depot, and the diagonals ad and bc are 10.
///     c --8-- d
/// ```
pub fn hexagon(battery: f64) -> Instance {
    sketch(&[[4, 3], [12, 3], [4, -3], [12, -3]], &[[0, 0], [16, 0]], battery)
}

/// ```text
///             B       C            B is 5 from a and b, and C is 5 from b and c.
/// A --4-- a --8-- b --8-- c --4-- D    The robot goes from A to D.
/// ```
pub fn road(battery: f64) -> Instance {
    let road = sketch(&[[4, 0], [12, 0], [20, 0]], &[[0, 0], [8, 3], [16, 3], [24, 0]], battery);
    Instance { robots: vec![going(&road, 'A', 'D')], ..road }
}

pub fn going(instance: &Instance, from: char, to: char) -> Robot {
    Robot { start: Some(place(instance, from)), end: End::At(place(instance, to)), charge: 1.0 }
}

/// `instance` with other times for some legs, such as `"ab"`, in that direction alone.
pub fn with_legs(instance: Instance, legs: &[(&str, f64)]) -> Instance {
    let places = instance.travel.places() as Place;
    let time = |from, to| {
        let given = legs.iter().find(|leg| walk(&instance, leg.0) == [from, to]);
        given.map_or(instance.travel.time(from, to), |leg| leg.1)
    };
    let matrix = (0..places * places).map(|at| time(at / places, at % places)).collect();
    Instance { travel: Travel::from_matrix(places as usize, matrix).into(), ..instance }
}

/// The capitals after the last depot are starts off a depot.
pub fn place(instance: &Instance, letter: char) -> Place {
    match letter {
        'a'..='z' => letter as Place - 'a' as Place,
        _ => instance.depots().start + letter as Place - 'A' as Place,
    }
}

pub fn walk(instance: &Instance, word: &str) -> Walk {
    word.chars().map(|letter| place(instance, letter)).collect()
}

/// A walk for each word.
pub fn walks(instance: &Instance, words: &str) -> Vec<Walk> {
    words.split(' ').map(|word| walk(instance, word)).collect()
}

pub fn word(instance: &Instance, places: impl IntoIterator<Item = Place>) -> String {
    let letter = |place: Place| match place.checked_sub(instance.depots().start) {
        Some(depot) => char::from(b'A' + depot as u8),
        None => char::from(b'a' + place as u8),
    };
    places.into_iter().map(letter).collect()
}

/// Drops the hair that the model adds to a battery.
pub fn rounded(number: f64) -> f64 {
    (number * 1e4).round() / 1e4
}
