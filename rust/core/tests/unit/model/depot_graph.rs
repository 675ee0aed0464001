use crate::model::{DepotGraph, Instance};
use crate::tests::sketch::{sketch, walk, walks, with_legs};

/// Depots 10 apart in a row, on a battery of 10, where C cannot be reached from B nor A from B.
fn one_way_row() -> Instance {
    let row = sketch(&[[0, 0]], &[[0, 0], [10, 0], [20, 0], [30, 0]], 10.0);
    with_legs(row, &[("BC", 11.0), ("BA", 11.0)])
}

#[test]
fn hops_have_a_direction() {
    let row = one_way_row();
    let (graph, middle) = (DepotGraph::new(&row), walk(&row, "BC"));
    assert_eq!(graph.hops_from(middle[1]), walk(&row, "BD"));
    assert_eq!(graph.hops_to(middle[1]), walk(&row, "D"));
    assert_eq!(graph.hops_to(middle[0]), walk(&row, "AC"));
}

#[test]
fn the_fewest_hops_are_found_either_way() {
    let row = one_way_row();
    let (graph, ends) = (DepotGraph::new(&row), walk(&row, "DB"));
    let (outward, inward) = (graph.fewest_hops_from(&ends[..1]), graph.fewest_hops_to(&ends[1..]));
    let hops = row.depots().map(|depot| outward.hops_to(depot));
    assert_eq!(Vec::from_iter(hops), [None, Some(2), Some(1), Some(0)]);
    assert_eq!(outward.path_to(ends[1]), Some(walk(&row, "DCB")));
    assert_eq!(inward.path_to(ends[0]), Some(walk(&row, "BCD")));
}

#[test]
fn a_one_way_hop_leads_to_a_later_island() {
    let row = one_way_row();
    assert_eq!(DepotGraph::new(&row).islands(), walks(&row, "CD A B"));
}

#[test]
fn hops_are_found_among_many_depots() {
    // Depots 10 apart, and a battery that lasts for a launch and two such steps.
    let row = sketch(&[], &Vec::from_iter((0..700).map(|at| [10 * at, 0])), 23.0);
    let row = Instance { launch: 3.0, ..row };
    assert_eq!(DepotGraph::new(&row).hops_from(300), [298, 299, 301, 302]);
}
