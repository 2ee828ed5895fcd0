use jiff::civil::date;
use jiff::tz::TimeZone;

use super::*;
use crate::plant::{Epoch, TimeUnit};

fn hours(start: f64, end: f64) -> Interval {
    Interval { start, end }
}

/// Time 0 is Monday, 22 March 2027, and Berlin's clocks go forward on the Sunday after.
fn daily(days: std::ops::Range<u32>, from: u32, to: u32, zone: Option<&str>) -> Calendar {
    let zone = zone.map(|name| TimeZone::get(name).unwrap());
    let epoch = Epoch::new(date(2027, 3, 22).at(0, 0, 0, 0), zone, TimeUnit::Hours).unwrap();
    let shifts = days.map(|day| (day * 24 + from) * 60..(day * 24 + to) * 60);
    Calendar::new(Vec::new(), Some(Shifts::new(shifts, epoch)))
}

#[test]
fn work_pauses_over_stops_or_waits_for_room() {
    let calendar = Calendar::new(vec![hours(3.0, 5.0), hours(4.0, 6.0), hours(8.0, 9.0)], None);
    assert_eq!(calendar.place(1.0, 5.0, true), hours(1.0, 10.0));
    assert_eq!(calendar.place(3.0, 2.0, true), hours(6.0, 8.0));
    assert_eq!(calendar.place(1.0, 2.5, false), hours(9.0, 11.5));
    assert_eq!(calendar.place(4.0, 0.0, false), hours(4.0, 4.0));
    assert_eq!((calendar.latest_start(10.0, 5.0, true), calendar.latest_start(10.0, 2.5, false)), (1.0, 0.5));
    assert_eq!(calendar.work_between(1.0, 10.0), 5.0);
    assert_eq!(calendar.stops_between(4.0, 8.5), [hours(4.0, 6.0), hours(8.0, 8.5)]);
}

#[test]
fn a_rounding_error_does_not_cost_a_weekend() {
    assert_eq!(daily(0..5, 6, 22, None).finish(0.0, 80.0 + 1e-12), 118.0);
}

#[test]
fn shifts_repeat_without_end() {
    let calendar = daily(0..5, 6, 22, None);
    assert_eq!(calendar.finish(0.0, 1000.0 * 80.0 + 1.0), 1000.0 * 168.0 + 7.0);
    assert_eq!(calendar.place(0.0, 17.0, false), Interval::NEVER);
    assert_eq!(calendar.longest_stretch(0.0), 16.0);
}

#[test]
fn a_night_shift_is_shorter_when_the_clocks_go_forward() {
    assert_eq!(daily(0..7, 22, 30, None).work_between(140.0, 152.0), 8.0);
    assert_eq!(daily(0..7, 22, 30, Some("Europe/Berlin")).work_between(140.0, 152.0), 7.0);
    assert_eq!(daily(0..7, 22, 30, None).place(0.0, 8.0, true), hours(0.0, 24.0));
}

#[test]
fn machines_with_no_common_shift_never_work_together() {
    assert!(daily(0..5, 6, 14, None).common(&daily(0..5, 14, 22, None)).never_works());
}

fn on_day(calendar: &Calendar, day: i8, from: u32, to: u32) -> Calendar {
    let shifts = calendar.shifts().unwrap().clone();
    Calendar::new(Vec::new(), Some(shifts.with_dated(&[(date(2027, 3, day), from * 60..to * 60)])))
}

#[test]
fn a_dated_shift_adds_to_the_weekly_ones_once() {
    let calendar = on_day(&daily(0..5, 6, 22, None), 27, 6, 12);
    assert_eq!(calendar.finish(0.0, 86.0), 5.0 * 24.0 + 12.0);
    assert_eq!(calendar.work_between(168.0, 336.0), 80.0);
    assert_eq!(on_day(&daily(0..5, 6, 22, None), 26, 20, 30).longest_stretch(0.0), 24.0);
}

#[test]
fn dated_shifts_alone_end_for_good() {
    let calendar = on_day(&daily(0..0, 0, 0, None), 23, 22, 30);
    assert_eq!((calendar.place(0.0, 8.0, true), calendar.closing()), (hours(46.0, 54.0), 54.0));
    assert_eq!(calendar.place(0.0, 8.5, true), Interval::NEVER);
    assert_eq!(calendar.shifts().unwrap().dated().collect::<Vec<_>>(), [(date(2027, 3, 23), 1320..1800)]);
    let common = calendar.common(&daily(0..5, 5, 23, None));
    assert_eq!(common.stretches_between(0.0, 1e6).collect::<Vec<_>>(), [hours(46.0, 47.0), hours(53.0, 54.0)]);
    assert!(on_day(&daily(0..0, 0, 0, None), 20, 6, 14).never_works());
}
