//! Gathering the downtime and shifts of machines and resources.

use std::ops::{Range, RangeInclusive};

use index_vec::IndexVec;
use jiff::ToSpan;
use jiff::civil::Date;

use super::{Flaw, PlantBuilder, Quantity};
use crate::plant::calendar::Shifts;
use crate::plant::{Calendar, Epoch, Interval, MachineId, Plant, ResourceId};

/// One line can stop every machine, so a short file can ask for the square of its length.
const MOST_ENTRIES: usize = 5_000_000;
/// Calendars are laid out for some centuries.
const MOST_YEARS_AHEAD: i16 = 100;

/// What has a calendar.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Asset {
    Machine(MachineId),
    Resource(ResourceId),
}

impl From<MachineId> for Asset {
    fn from(machine: MachineId) -> Self {
        Self::Machine(machine)
    }
}

#[derive(Default)]
pub struct Stops {
    machines: IndexVec<MachineId, Hours>,
    resources: IndexVec<ResourceId, Hours>,
    entries: usize,
}

#[derive(Default, PartialEq)]
struct Hours {
    downtime: Vec<Interval>,
    /// In minutes from Monday 00:00. Without these or dated ones, the machine works at all hours.
    shifts: Vec<Range<u32>>,
    dated: Vec<(Date, Range<u32>)>,
}

impl PlantBuilder {
    /// `stop` may begin or lie before time 0.
    pub fn add_downtime(&mut self, assets: &[impl Into<Asset> + Copy], stop: Interval) -> Result<(), Flaw> {
        if stop.end < stop.start {
            return Err(Flaw::new("this stop ends before it begins", "`to` is when it ends, not how long it takes"));
        }
        Quantity::Time.check(stop.start.max(0.0))?;
        Quantity::Time.check(stop.end.max(0.0))?;
        self.stops.count(assets.len())?;
        assets.iter().for_each(|&asset| self.stops.of(asset.into()).downtime.push(stop));
        Ok(())
    }

    /// `shifts` are in minutes from Monday 00:00.
    pub fn add_shifts(&mut self, assets: &[impl Into<Asset> + Copy], shifts: &[Range<u32>]) -> Result<(), Flaw> {
        self.epoch_for_shifts()?;
        self.stops.count(assets.len() * shifts.len())?;
        assets.iter().for_each(|&asset| self.stops.of(asset.into()).shifts.extend_from_slice(shifts));
        Ok(())
    }

    /// `hours` are in minutes from each day's 00:00, and may reach into the next day.
    pub fn add_dated_shifts(
        &mut self,
        assets: &[impl Into<Asset> + Copy],
        days: RangeInclusive<Date>,
        hours: &[Range<u32>],
    ) -> Result<(), Flaw> {
        let (first, last) = days.into_inner();
        if last < first {
            return Err(Flaw::new("these dates end before they begin", "put the earlier date first"));
        } else if last.year() - self.epoch_for_shifts()?.start().year() > MOST_YEARS_AHEAD {
            let message = format!("this shift lies more than {MOST_YEARS_AHEAD} years ahead");
            return Err(Flaw::new(message, "give shifts that have no end by weekday"));
        }
        for day in first.series(1.day()).take_while(|&day| day <= last) {
            self.stops.count(assets.len() * hours.len())?;
            for &asset in assets {
                self.stops.of(asset.into()).dated.extend(hours.iter().map(|hours| (day, hours.clone())));
            }
        }
        Ok(())
    }

    fn epoch_for_shifts(&self) -> Result<&Epoch, Flaw> {
        let flaw = || Flaw::new("shifts need the plant's `start`", "add a line such as `start 2027-01-04 06:00`");
        self.plant.epoch.as_ref().ok_or_else(flaw)
    }
}

impl Stops {
    pub fn add_machine(&mut self) {
        self.machines.push(Hours::default());
    }

    pub fn add_resource(&mut self) {
        self.resources.push(Hours::default());
    }

    fn of(&mut self, asset: Asset) -> &mut Hours {
        match asset {
            Asset::Machine(machine) => &mut self.machines[machine],
            Asset::Resource(resource) => &mut self.resources[resource],
        }
    }

    fn count(&mut self, more: usize) -> Result<(), Flaw> {
        self.entries += more;
        if self.entries <= MOST_ENTRIES {
            return Ok(());
        }
        Err(Flaw::new(format!("the machines have more than {MOST_ENTRIES} stops and shifts"), "plan a shorter period"))
    }

    /// Gives each machine and resource its calendar.
    pub fn lay_out(self, plant: &mut Plant) {
        let epoch = plant.epoch.as_ref();
        // Neighbours that are alike share one calendar, and so its tables.
        let groups = self.machines.raw.chunk_by(|a, b| a == b);
        plant.rules.calendar =
            groups.flat_map(|alike| std::iter::repeat_n(alike[0].calendar(epoch), alike.len())).collect();
        plant
            .resources
            .iter_mut()
            .zip(self.resources)
            .for_each(|(resource, hours)| resource.calendar = hours.calendar(epoch));
    }
}

impl Hours {
    fn calendar(&self, epoch: Option<&Epoch>) -> Calendar {
        let epoch = epoch.filter(|_| !self.shifts.is_empty() || !self.dated.is_empty());
        let shifts = epoch.map(|epoch| Shifts::new(self.shifts.clone(), epoch.clone()).with_dated(&self.dated));
        Calendar::new(self.downtime.clone(), shifts)
    }
}
