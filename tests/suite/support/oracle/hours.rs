//! Working hours, as a plain list.

use crate::support::tiny::{Machine, Tiny};

/// Shifts are listed for so many days from when the first machine is available.
const DAYS: u32 = 120;

/// From and to, in order and apart.
#[derive(PartialEq)]
pub struct Hours(pub Vec<(f64, f64)>);

impl Hours {
    /// When all these machines work.
    pub fn of(plant: &Tiny, machines: &[usize]) -> Self {
        let machines: Vec<&Machine> = machines.iter().map(|&machine| &plant.machines[machine]).collect();
        let first_day = plant.machines.iter().map(|machine| machine.available as u32 / 24).min().unwrap();
        let mut edges = vec![0.0, f64::INFINITY];
        for machine in &machines {
            edges.extend(machine.down.iter().flat_map(|&(from, to)| [from, to]));
            let hours = machine.shifts.iter().flat_map(|&(from, to)| [from, to % 24]);
            edges.extend(
                hours.flat_map(|hour| (first_day..first_day + DAYS).map(move |day| f64::from(24 * day + hour))),
            );
        }
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let mut spans: Vec<(f64, f64)> = Vec::new();
        for pair in edges.windows(2).filter(|pair| machines.iter().all(|machine| works(machine, pair[0], pair[1]))) {
            match spans.last_mut() {
                Some(last) if last.1 == pair[0] => last.1 = pair[1],
                _ => spans.push((pair[0], pair[1])),
            }
        }
        Self(spans)
    }

    pub fn between(&self, start: f64, end: f64) -> f64 {
        let reached = self.0.iter().take_while(|span| span.0 < end);
        reached.map(|&(from, to)| if to > start { (to.min(end) - from.max(start)).max(0.0) } else { 0.0 }).sum()
    }

    pub fn longest(&self) -> f64 {
        self.0.iter().map(|(from, to)| to - from).fold(0.0, f64::max)
    }

    /// When the work ends if it starts as early as it can. Infinite if it never does.
    pub fn end(&self, ready: f64, work: f64, may_pause: bool) -> f64 {
        if work <= 0.0 {
            return ready;
        }
        let mut left = work;
        for &(from, to) in self.0.iter().filter(|span| span.1 > ready) {
            let room = to - from.max(ready);
            if left <= room + 1e-9 * work {
                return (from.max(ready) + left).min(to);
            }
            left -= if may_pause { room } else { 0.0 };
        }
        f64::INFINITY
    }

    pub fn edges(&self) -> impl Iterator<Item = f64> {
        self.0.iter().flat_map(|&(from, to)| [from, to])
    }
}

/// Nothing changes for the machine between `from` and `to`.
fn works(machine: &Machine, from: f64, to: f64) -> bool {
    let hour = from % 24.0;
    let is_on_shift = |&(first, last): &(u32, u32)| {
        to - from <= 24.0 && [hour, hour + 24.0].iter().any(|hour| (f64::from(first)..f64::from(last)).contains(hour))
    };
    (machine.shifts.is_empty() || machine.shifts.iter().any(is_on_shift))
        && !machine.down.iter().any(|stop| (stop.0..stop.1).contains(&from))
}
