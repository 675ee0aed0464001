use super::ring::edge;
use super::*;
use crate::distinct;
use crate::testing::scattered;

/// `walk` after `work` nanoseconds, in two calls. Its last place is the one depot.
fn shortened(travel: &Travel, walk: &Walk, work: f64, threads: usize, stop: &Stop) -> Walk {
    let (mut walks, rng) = ([walk.clone()], &mut Rng::with_seed(1));
    let mut shortener = Shortener::new(travel, walk[walk.len() - 1], work);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| (0..2).for_each(|_| shortener.shorten(&mut walks, work / 2.0, rng, stop)));
    let [new] = walks;
    assert_eq!((new[0], new.last(), new.len()), (walk[0], walk.last(), walk.len()));
    assert_eq!(distinct(&new), distinct(walk));
    new
}

fn round_trip(places: usize) -> Walk {
    [places as Place - 1].into_iter().chain(0..places as Place).collect()
}

#[test]
fn short_trips_become_optimal() {
    for seed in 0..60 {
        let count = 2 + seed as usize % 8;
        let (travel, walk) = (scattered(&mut Rng::with_seed(seed), count, 100), round_trip(count));
        let new = shortened(&travel, &walk, 2e6, 1, &Stop::default());
        let best = crate::tour::tests::shortest_path(&travel, walk[0], walk[0], &walk[1..count]);
        assert_eq!(travel.length(&new), best, "seed {seed}");
    }
}

#[test]
fn no_trip_gets_longer_with_one_way_and_missing_legs() {
    let (mut gains, walk) = (0, round_trip(12));
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let leg = |_| if rng.u8(..4) == 0 { f64::INFINITY } else { rng.f64() };
        let mut matrix: Vec<f64> = (0..144).map(leg).collect();
        walk.windows(2).for_each(|leg| matrix[(12 * leg[0] + leg[1]) as usize] = 0.7);
        let travel = Travel::from_matrix(12, matrix);
        let length = travel.length(&shortened(&travel, &walk, 1e6, 1, &Stop::default()));
        assert!(length <= travel.length(&walk));
        gains += usize::from(length < travel.length(&walk));
    }
    assert!(gains > 0);
}

#[test]
fn threads_share_a_trip_and_repeat_themselves_even_in_crowds() {
    for side in [1, 5, 1000] {
        let (travel, walk) = (scattered(&mut Rng::with_seed(side), 1000, side), round_trip(1000));
        let [one, two] = [(); 2].map(|()| shortened(&travel, &walk, 3e7, 2, &Stop::default()));
        assert_eq!(one, two);
        assert!(travel.length(&one) <= 0.95 * travel.length(&walk));
    }
}

#[test]
fn walks_may_change_between_calls() {
    let (rng, mut tasks) = (&mut Rng::with_seed(0), Vec::from_iter(0..12));
    let travel = scattered(rng, 13, 100);
    let mut shortener = Shortener::new(&travel, 12, 1e6);
    for _ in 0..5 {
        rng.shuffle(&mut tasks);
        let old = [&tasks[..6], &tasks[6..]].map(|tasks| [&[12], tasks, &[12]].concat());
        let mut walks = old.clone();
        shortener.shorten(&mut walks, 1e6, rng, &Stop::default());
        for (old, new) in old.iter().zip(&walks) {
            assert_eq!(distinct(old), distinct(new));
            assert!(travel.length(new) < travel.length(old));
        }
    }
}

#[test]
fn a_stop_ends_endless_work() {
    let (travel, walk) = (scattered(&mut Rng::with_seed(0), 50, 100), round_trip(50));
    let soon = std::time::Instant::now() + std::time::Duration::from_millis(50);
    let new = shortened(&travel, &walk, f64::INFINITY, 1, &Stop::default().by(Some(soon)));
    assert!(travel.length(&new) <= travel.length(&walk));
}

#[test]
fn a_ring_takes_just_the_changes_that_leave_one_tour() {
    let edges =
        |order: &[Place]| Vec::from_iter((0..9).map(|at| edge(order[at], order[(at + 1) % 9])));
    let (rng, cost) = (&mut Rng::with_seed(0), |a: Place, b: Place| (a * b) as i32);
    let (mut ring, mut taken) = (Ring::new((0..9).collect(), cost), 0);
    for _ in 0..2000 {
        let mut expected = edges(&ring.clone().into_order());
        rng.shuffle(&mut expected);
        let mut cuts = expected.split_off(rng.usize(2..8));
        cuts.iter_mut().for_each(|cut| rng.shuffle(cut));
        let change = Change::alternating(cuts.as_flattened());
        expected.extend(&change.joined);
        let mut parts = petgraph::unionfind::UnionFind::new(9);
        let is_tour = expected.iter().filter(|&&[a, b]| parts.union(a, b)).count() == 8;
        assert_eq!(ring.allows(cuts.as_flattened()), is_tour);
        assert_eq!(ring.apply(&change, cost).is_some(), is_tour);
        if is_tour {
            taken += 1;
            assert!(expected.iter().all(|&[a, b]| ring.has([a, b]) && ring.has([b, a])));
            assert!(ring.links(4).iter().all(|link| link.cost == cost(4, link.to)));
            assert_eq!(distinct(edges(&ring.clone().into_order())), distinct(expected));
        }
    }
    assert!((200..1800).contains(&taken));
}
