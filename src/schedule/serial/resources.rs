//! Finding and booking a time at which some work has all the units that it needs.

use std::array::from_fn;

use index_vec::IndexVec;

use super::profile::{LANES, Profile, Units};
use crate::plant::{Calendar, Interval, MachineId, Need};
use crate::problem::{Feature, Problem};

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
    /// The demand for one unit of each resource, and then of each machine that counts as one.
    places: Vec<Option<Demand>>,
    bookings: Vec<(usize, Interval, Units)>,
    /// The times that were tried: a measure of effort.
    pub looks: u64,
}

impl Resources {
    /// A machine that `fills_gaps` is a resource of one unit, which is kept.
    pub fn new(problem: &Problem<'_>, fills_gaps: &IndexVec<MachineId, bool>) -> Self {
        let resources = problem.resources.iter().map(|resource| Some((resource.units, resource.is_kept)));
        let pools: Vec<_> = resources.chain(fills_gaps.iter().map(|fills| fills.then_some((1, true)))).collect();
        let (mut profiles, mut places) = (Vec::new(), vec![None; pools.len()]);
        for is_kept in [false, true] {
            // Without stops, nothing pauses.
            let is_alike =
                |pool: &usize| pools[*pool].is_some_and(|(_, own)| is_kept == (own && problem.has(Feature::Stops)));
            for group in (0..pools.len()).filter(is_alike).collect::<Vec<_>>().chunks(LANES) {
                for (lane, &pool) in group.iter().enumerate() {
                    places[pool] =
                        Some(Demand { profile: profiles.len(), units: from_fn(|own| i32::from(own == lane)), is_kept });
                }
                profiles.push(Profile::new(from_fn(|lane| {
                    group.get(lane).and_then(|&pool| pools[pool]).map_or(0, |pool| pool.0 as i32)
                })));
            }
        }
        Self { profiles, places, bookings: Vec::new(), looks: 0 }
    }

    /// `None` if the resources have too few units.
    pub fn demands(&self, problem: &Problem<'_>, needs: &[Need], machines: &[MachineId]) -> Option<Vec<Demand>> {
        let held = machines.iter().map(|machine| (problem.resources.len() + machine.index(), 1));
        let mut demands: Vec<Demand> = Vec::new();
        for (pool, count) in needs.iter().map(|need| (need.resource.index(), need.units as i32)).chain(held) {
            let Some(one) = self.places[pool] else { continue };
            let position = demands.iter().position(|demand| demand.profile == one.profile).unwrap_or(demands.len());
            demands.extend((position == demands.len()).then_some(Demand { units: [0; LANES], ..one }));
            demands[position].units = from_fn(|lane| demands[position].units[lane] + count * one.units[lane]);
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
        if let ([demand], false) = (demands, calendar.has_stops()) {
            let span = self.profiles[demand.profile].take_first_room(ready, work, demand.units);
            self.bookings.push((demand.profile, span, demand.units));
            return span;
        }
        // The demands are asked in turn, until all in a row are met.
        let (mut met, mut turns) = (0, demands.iter().cycle());
        while let Some(demand) = turns.next().filter(|_| met < demands.len() && span.end.is_finite()) {
            match self.next_chance(demand, calendar, span, work) {
                None => met += 1,
                Some(later) => {
                    (span, met) = (calendar.place(later, work, may_pause), usize::from(!calendar.has_stops()));
                    self.looks += 1;
                }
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
        let until = match calendar.has_stops() {
            true => calendar
                .stretches_between(span.start, span.end + 100.0 * work)
                .next()
                .map_or(span.end, |first| first.end),
            false => f64::INFINITY,
        };
        let start = profile.first_room(span.start, work, until, demand.units);
        if start > span.start || span.end <= until {
            Some(start).filter(|&start| start > span.start)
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
