//! What a planner's edits to a schedule mean when its times are to be worked out anew.

use super::entry::Field;
use super::restated::Check;
use super::{Listing, placed};
use crate::plant::{OrderId, Plant, TechId};

impl Listing {
    /// A changed machine counts where it names one technology. Gives a warning for each that does not.
    pub fn follow_machines(&mut self, plant: &Plant) -> Vec<String> {
        let mut doubts = Vec::new();
        for (row, entry) in self.rows.iter_mut().zip(&self.entries.rows) {
            let Some((run, cell)) = row.run().zip(entry.get(Field::Machines)) else { continue };
            let check = Check { plant, run, style: self.entries.style, tolerance: 0.0 };
            match check.techs_on(cell)[..] {
                [tech] if tech == run.tech || !check.has_new_technology(entry) => row.tech = Some(tech),
                _ => doubts.extend(check.contradiction(Field::Machines, cell)),
            }
        }
        placed(&self.file, doubts, "contradiction")
    }

    /// The runs whose cells no longer agree with each other.
    pub fn edited_runs(&self, plant: &Plant) -> Vec<(OrderId, TechId)> {
        let rows = self.rows.iter().zip(&self.entries.rows).filter_map(|(row, entry)| Some((row.run()?, entry)));
        let edited = rows.filter(|&(run, entry)| {
            let check = Check { plant, run, style: self.entries.style, tolerance: 1e-6 };
            [Field::Volume, Field::StartDate]
                .into_iter()
                .any(|field| entry.get(field).is_some_and(|cell| check.contradiction(field, cell).is_some()))
        });
        edited.map(|(run, _)| (run.order, run.tech)).collect()
    }
}

impl Check<'_> {
    /// Whether it is the technology that was changed: the times and the volume suit the machine's, and not this one.
    fn has_new_technology(&self, entry: &super::entry::Entry) -> bool {
        let Some((volume, machines)) = entry.get(Field::Volume).zip(entry.get(Field::Machines)) else { return false };
        let suits = |tech| {
            let check = Check { run: crate::schedule::Run { tech, ..self.run }, tolerance: 1e-6, ..*self };
            let work = check.plant.techs[tech].pace.work(volume.number(self.style).unwrap_or(f64::NAN));
            (check.run.work(self.plant) - work).abs() <= 1e-4 * work
        };
        !suits(self.run.tech) && self.techs_on(machines).into_iter().all(suits)
    }
}
