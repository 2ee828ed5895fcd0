//! Gathering each machine's downtime and shifts.

use std::ops::Range;

use index_vec::IndexVec;

use super::{Flaw, PlantBuilder, Quantity};
use crate::plant::calendar::Shifts;
use crate::plant::{Calendar, Epoch, Interval, MachineId};

/// One line can stop every machine, so a short file can ask for the square of its length.
const MOST_ENTRIES: usize = 5_000_000;

#[derive(Default)]
pub struct Stops {
    machines: IndexVec<MachineId, MachineStops>,
    entries: usize,
}

#[derive(Default, PartialEq)]
struct MachineStops {
    downtime: Vec<Interval>,
    /// In minutes from Monday 00:00. Without any, the machine works at all hours.
    shifts: Vec<Range<u32>>,
}

impl PlantBuilder {
    /// `stop` may begin or lie before time 0.
    pub fn add_downtime(&mut self, machines: &[MachineId], stop: Interval) -> Result<(), Flaw> {
        if stop.end < stop.start {
            return Err(Flaw::new("this stop ends before it begins", "`to` is when it ends, not how long it takes"));
        }
        Quantity::Time.check(stop.start.max(0.0))?;
        Quantity::Time.check(stop.end.max(0.0))?;
        self.stops.count(machines.len())?;
        machines.iter().for_each(|&machine| self.stops.machines[machine].downtime.push(stop));
        Ok(())
    }

    /// `shifts` are in minutes from Monday 00:00.
    pub fn add_shifts(&mut self, machines: &[MachineId], shifts: &[Range<u32>]) -> Result<(), Flaw> {
        if self.plant.epoch.is_none() {
            return Err(Flaw::new("shifts need the plant's `start`", "add a line such as `start 2027-01-04 06:00`"));
        }
        self.stops.count(machines.len() * shifts.len())?;
        machines.iter().for_each(|&machine| self.stops.machines[machine].shifts.extend_from_slice(shifts));
        Ok(())
    }
}

impl Stops {
    pub fn add_machine(&mut self) {
        self.machines.push(MachineStops::default());
    }

    fn count(&mut self, more: usize) -> Result<(), Flaw> {
        self.entries += more;
        if self.entries <= MOST_ENTRIES {
            return Ok(());
        }
        Err(Flaw::new(format!("the machines have more than {MOST_ENTRIES} stops and shifts"), "plan a shorter period"))
    }

    pub fn into_calendars(self, epoch: Option<&Epoch>) -> IndexVec<MachineId, Calendar> {
        // Neighbours that are alike share one calendar, and so its tables.
        let groups = self.machines.raw.chunk_by(|a, b| a == b);
        groups.flat_map(|alike| std::iter::repeat_n(alike[0].calendar(epoch), alike.len())).collect()
    }
}

impl MachineStops {
    fn calendar(&self, epoch: Option<&Epoch>) -> Calendar {
        let shifts = epoch.filter(|_| !self.shifts.is_empty());
        Calendar::new(self.downtime.clone(), shifts.map(|epoch| Shifts::new(self.shifts.clone(), epoch.clone())))
    }
}
