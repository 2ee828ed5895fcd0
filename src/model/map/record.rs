//! The part of a map that describes the model.

use serde::{Deserialize, Serialize};

use crate::model::formulation::Choice;
use crate::model::formulation::layout::{Layout, order_of};
use crate::plant::{MachineId, Plant, TechId};
use crate::problem::Problem;
use crate::schedule::{Lot, Run, Schedule, SetupStart, Tolerance};

/// The fingerprint is the hash of this as JSON, so a field added later must be left out where it
/// has its default, or stored maps would fail their check.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    /// The lines of the plant as it was, in the plant language.
    pub plant: Vec<String>,
    pub formulation: Choice,
    /// Whether the model's optimum is surely the plant's.
    pub exact: bool,
    pub rows: usize,
    pub columns: Vec<String>,
    pub binaries: Vec<usize>,
    pub layout: Layout,
    /// The search's schedule, in order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub known: Option<Vec<KnownLot>>,
    /// Its times, where the order of its lots does not fix them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub known_times: Option<KnownTimes>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct KnownTimes {
    /// The start and the end of each lot.
    runs: Vec<(f64, f64)>,
    /// The machine and the start of each setup that needs a crew.
    setups: Vec<(usize, f64)>,
}

impl KnownTimes {
    pub fn new(plant: &Plant, schedule: &Schedule) -> Self {
        Self {
            runs: schedule.runs().iter().map(|run| (run.start, run.end)).collect(),
            setups: schedule.setup_starts(plant).iter().map(|setup| (setup.machine.index(), setup.time)).collect(),
        }
    }

    fn schedule(&self, plant: &Plant, lots: &[KnownLot]) -> Option<Schedule> {
        let run = |(&KnownLot(tech, _, order), &(start, end)): (&KnownLot, &(f64, f64))| {
            Some(Run { order: order_of(plant, tech, order)?, tech: TechId::new(tech), start, end })
        };
        let setup = |&(machine, time): &(usize, f64)| {
            (machine < plant.machines.len()).then(|| SetupStart { machine: MachineId::new(machine), time })
        };
        let runs = lots.iter().zip(&self.runs).map(run).collect::<Option<_>>()?;
        let setups: Vec<SetupStart> = self.setups.iter().map(setup).collect::<Option<_>>()?;
        Schedule::verify_with_setups(plant, runs, &setups, Tolerance::STRICT).ok()
    }
}

/// A technology, the work, and the order where the product has several.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct KnownLot(usize, f64, #[serde(default, skip_serializing_if = "Option::is_none")] Option<usize>);

impl KnownLot {
    pub fn new(problem: &Problem<'_>, Lot { operation, tech, work }: Lot) -> Self {
        let (plant, order) = (problem.plant(), problem.operations[operation].order);
        Self(tech.index(), work, (plant.product_of(tech).orders.len() > 1).then_some(order.index()))
    }

    /// `None` if the plant has no such order and technology.
    pub fn lot(self, plant: &Plant) -> Option<Lot> {
        let Self(tech, work, order) = self;
        Some(Lot {
            operation: plant.operation_of(order_of(plant, tech, order)?, TechId::new(tech)),
            tech: TechId::new(tech),
            work,
        })
    }
}

impl Record {
    /// The search's schedule, verified anew.
    pub fn known_schedule(&self, plant: &Plant) -> Option<Schedule> {
        if let Some(times) = &self.known_times {
            return times.schedule(plant, self.known.as_ref()?);
        }
        let lots = self.known.as_ref()?.iter().map(|known| known.lot(plant));
        Schedule::from_lots(&Problem::for_timing(plant), lots.collect::<Option<_>>()?).ok()
    }

    /// Whether all that it refers to exists.
    pub fn fits(&self, plant: &Plant) -> bool {
        let columns = self.columns.len();
        columns > 0
            && self.known.iter().flatten().all(|lot| lot.lot(plant).is_some())
            && self.layout.fits(columns, plant)
            && self.binaries.iter().all(|&column| column < columns)
    }

    /// The oldest format that can hold this. Format 1 has only the rules and the layout of the first release.
    pub fn format(&self, plant: &Plant) -> u64 {
        const FIRST_RULES: [&str; 7] = ["split no", "min", "initial", "available", "release", "deadline", "forbidden"];
        if self.known_times.is_some() || !self.layout.setups.is_empty() {
            return 3;
        }
        let is_plain = plant.rules_in_use().iter().all(|rule| FIRST_RULES.contains(rule))
            && plant.epoch.is_none()
            && plant.minimise.is_empty()
            && plant.rules.may_pause.iter().all(|&may| may)
            && plant.orders.iter().all(|order| order.name == plant.products[order.product].name);
        if is_plain && self.layout.is_of_format_1() { 1 } else { 2 }
    }
}
