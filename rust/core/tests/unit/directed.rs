use fastrand::Rng;

use crate::tour::directed::Path;

/// Things with random ends on a small grid, so that many ends meet, and a wind along one axis.
fn windy(rng: &mut Rng, things: usize) -> (impl Fn(u32, u32) -> f64 + Clone + use<>, Vec<f64>) {
    let ends: Vec<[f64; 2]> =
        (0..2 * things).map(|_| [(); 2].map(|()| rng.u8(..5).into())).collect();
    let leg = move |from: u32, to: u32| {
        let ([ax, ay], [bx, by]) = (ends[from as usize], ends[to as usize]);
        (bx - ax).hypot(by - ay) + 0.3 * (bx - ax)
    };
    let works = (0..2 * things as u32).map(|end| 2.0 * leg(end, end ^ 1)).collect();
    (leg, works)
}

fn time(order: &[u32], leg: impl Fn(u32, u32) -> f64, works: &[f64]) -> f64 {
    let legs: f64 = order.windows(2).map(|pair| leg(pair[0] ^ 1, pair[1])).sum();
    legs + order.iter().map(|&end| works[end as usize]).sum::<f64>()
}

/// The least time of any order and directions of `rest`, after `order`.
fn least(order: &mut Vec<u32>, rest: &[u32], time: &impl Fn(&[u32]) -> f64) -> f64 {
    let Some((&last, inner)) = rest.split_last() else { return time(order) };
    let nexts = if inner.is_empty() {
        vec![last]
    } else {
        inner.iter().flat_map(|&it| [it, it + 1]).collect()
    };
    let with = |next: u32| {
        order.push(next);
        let found =
            least(order, &Vec::from_iter(rest.iter().copied().filter(|&it| it != next & !1)), time);
        order.pop();
        found
    };
    nexts.into_iter().map(with).fold(f64::INFINITY, f64::min)
}

fn path<Leg: Fn(u32, u32) -> f64 + Clone>(leg: &Leg, works: &[f64]) -> Path<Leg> {
    let inner = 2..works.len() as u32 - 2;
    let near = |end: u32| {
        let mut others = Vec::from_iter(inner.clone().filter(|other| other / 2 != end / 2));
        others.sort_by(|&a, &b| leg(end, a).total_cmp(&leg(end, b)));
        others.into_iter().take(8).collect()
    };
    Path::new(leg.clone(), works.to_vec(), (0..works.len() as u32).map(near).collect())
}

#[test]
fn the_time_that_exchanges_add_is_the_time_that_they_say() {
    for seed in 0..50 {
        let (rng, things) = (&mut Rng::with_seed(seed), 4 + seed as usize);
        let (leg, works) = windy(rng, things);
        let mut path = path(&leg, &works);
        let before = time(&path.order, &leg, &works);
        let added = path.anneal(300, 0.5, rng);
        assert!((time(&path.order, &leg, &works) - before - added).abs() < 1e-9, "seed {seed}");
        assert_eq!([path.order[0], path.order[things - 1]], [0, 2 * things as u32 - 2]);
        assert_eq!(crate::distinct(path.order.iter().map(|end| end / 2)).len(), things);
    }
}

#[test]
fn five_passes_come_out_at_the_optimum() {
    let is_optimal = |&seed: &u64| {
        let rng = &mut Rng::with_seed(seed);
        let (leg, works) = windy(rng, 7);
        let mut path = path(&leg, &works);
        [2.0, 1.0, 0.5, 0.2, 0.1, 0.0]
            .into_iter()
            .for_each(|heat| _ = path.anneal(1000, heat, rng));
        let best = least(&mut vec![0], &[2, 4, 6, 8, 10, 12], &|order| time(order, &leg, &works));
        time(&path.order, &leg, &works) < best + 1e-9
    };
    assert!((0..20).filter(is_optimal).count() >= 16);
}
