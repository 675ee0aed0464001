use super::{energy, laden_road};
use crate::model::Segment;

#[test]
fn segments_add_up_and_come_apart() {
    // 8 of travel, and a task that takes 4 at half the drain.
    let (leg, task) = (Segment::travel(8.0), laden_road().serving(1));
    assert_eq!(leg + task, Segment { time: 12.0, energy: energy(10.0), tasks: 1, penalty: 0.0 });
    assert_eq!(leg + task - leg, task);
}

#[test]
fn energies_scale_and_compare() {
    let (less, more) = (energy(2.0), energy(8.0));
    assert_eq!((less * 4.0, more / less), (more, 4.0));
    assert_eq!([less.min(more), more.min(less)], [less; 2]);
    assert_eq!([less.max(more), more.max(less)], [more; 2]);
    assert_eq!([more.amount(), more.range()], [8.0; 2]);
}
