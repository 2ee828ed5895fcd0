//! Finding and booking a time at which some work has all the units that it needs.

use index_vec::IndexVec;

use super::profile::{LANES, Profile, Units};
use crate::plant::{Calendar, Interval, Need, ResourceId};
use crate::problem::Problem;

/// What some work needs of the resources of one profile.
#[derive(Debug, Clone, Copy)]
pub struct Demand {
    profile: usize,
    units: Units,
    /// Whether it holds them while it pauses.
    is_kept: bool,
}

pub struct Resources {
    profiles: Vec<Profile>,
    /// Each resource's profile and lane. Those that are kept have profiles of their own.
    places: IndexVec<ResourceId, (usize, usize)>,
    bookings: Vec<(usize, Interval, Units)>,
}

impl Resources {
    pub fn new(problem: &Problem<'_>) -> Self {
        let (mut profiles, mut places) = (Vec::new(), index_vec::index_vec![(0, 0); problem.resources.len()]);
        for is_kept in [false, true] {
            let alike: Vec<_> = problem.resources.iter_enumerated().filter(|(_, own)| own.is_kept == is_kept).collect();
            for group in alike.chunks(LANES) {
                group.iter().enumerate().for_each(|(lane, &(id, _))| places[id] = (profiles.len(), lane));
                profiles.push(Profile::new(std::array::from_fn(|lane| {
                    group.get(lane).map_or(0, |own| own.1.units as i32)
                })));
            }
        }
        Self { profiles, places, bookings: Vec::new() }
    }

    /// `None` if the resources have too few units.
    pub fn demands(&self, problem: &Problem<'_>, needs: &[Need]) -> Option<Vec<Demand>> {
        let mut demands: Vec<Demand> = Vec::new();
        for &Need { resource, units } in needs {
            let ((profile, lane), is_kept) = (self.places[resource], problem.resources[resource].is_kept);
            let position = demands.iter().position(|demand| demand.profile == profile).unwrap_or(demands.len());
            demands.extend((position == demands.len()).then_some(Demand { profile, units: [0; LANES], is_kept }));
            demands[position].units[lane] = units as i32;
        }
        problem.can_meet(needs).then_some(demands)
    }

    /// Books the earliest times from `ready` on. They are infinite, and nothing is booked, if there are none.
    #[inline]
    pub fn book(
        &mut self,
        demands: &[Demand],
        calendar: &Calendar,
        ready: f64,
        work: f64,
        may_pause: bool,
    ) -> Interval {
        let mut span = calendar.place(ready, work, may_pause);
        if demands.is_empty() || span.end <= span.start {
            return span;
        }
        while span.end.is_finite() {
            let later = demands.iter().find_map(|demand| self.next_chance(demand, calendar, span, work));
            let Some(later) = later else { break };
            span = calendar.place(later, work, may_pause);
            if demands.len() == 1 && !calendar.has_stops() {
                break;
            }
        }
        for demand in demands.iter().filter(|_| span.end.is_finite() && span.start < span.end) {
            let mut take = |span| {
                self.profiles[demand.profile].take(span, demand.units);
                self.bookings.push((demand.profile, span, demand.units));
            };
            if demand.is_kept || !calendar.has_stops() {
                take(span)
            } else {
                calendar.stretches_between(span.start, span.end).for_each(take)
            }
        }
        span
    }

    /// `None` if the demand is met in `span`. Otherwise it is not met from any start before the time returned.
    #[inline]
    fn next_chance(&self, demand: &Demand, calendar: &Calendar, span: Interval, work: f64) -> Option<f64> {
        let profile = &self.profiles[demand.profile];
        if !calendar.has_stops() {
            Some(profile.first_room(span.start, work, demand.units)).filter(|&start| start > span.start)
        } else if demand.is_kept {
            profile.end_of_shortage(span, demand.units)
        } else {
            calendar
                .stretches_between(span.start, span.end)
                .filter_map(|part| profile.end_of_shortage(part, demand.units))
                .last()
        }
    }

    pub fn booking_count(&self) -> usize {
        self.bookings.len()
    }

    /// Keeps the first `count` bookings.
    pub fn cancel_from(&mut self, count: usize) {
        if count == 0 {
            self.profiles.iter_mut().for_each(Profile::clear);
            self.bookings.clear();
        }
        for (profile, span, units) in self.bookings.drain(count..).rev() {
            self.profiles[profile].give_back(span, units);
        }
    }
}
