//! The starts of setups that need a crew. No other setup has a start of its own.

use index_vec::{IndexVec, index_vec};

use super::entry::Entries;
use super::names::PlantNames;
use super::times::TimeReader;
use super::{Faults, Listed};
use crate::input::text::diagnostic::Span;
use crate::plant::{MachineId, Plant, TechId};
use crate::schedule::SetupStart;

/// Of the column for the first of a run's machines with a crew, the second, and so on.
pub fn setup_heading(position: usize) -> String {
    if position == 0 { "setup_start".into() } else { format!("setup_start_{}", position + 1) }
}

pub fn crewed_machines(plant: &Plant, tech: TechId) -> impl Iterator<Item = MachineId> {
    plant.techs[tech].machines.iter().copied().filter(|&machine| !plant.rules.crew[machine].is_empty())
}

/// The starts, and a remark on each that an edit has parted from its run. `rows` has one for each of the entries'.
pub fn starts(
    plant: &Plant,
    (entries, rows): (&Entries, &[Listed]),
    (names, times): (&PlantNames, &mut TimeReader),
    faults: &mut Faults,
) -> (Vec<SetupStart>, Vec<(Span, String)>) {
    let (mut starts, mut strays) = (Vec::new(), Vec::new());
    for (machine, start) in &entries.setups {
        let machine = names.machine(machine, faults).filter(|&machine| !plant.rules.crew[machine].is_empty());
        let Some(machine) = machine else { continue };
        let time = times.time(start, None, None).map_err(|fault| faults.add(fault));
        starts.extend(time.map(|time| SetupStart { machine, time }));
    }
    let mut runs_on: IndexVec<MachineId, Vec<f64>> = index_vec![Vec::new(); plant.machines.len()];
    for (row, tech) in rows.iter().filter_map(|row| Some((row, row.tech?))).filter(|(row, _)| row.start < row.end) {
        crewed_machines(plant, tech).for_each(|machine| runs_on[machine].push(row.start));
    }
    runs_on.iter_mut().for_each(|starts| starts.sort_by(f64::total_cmp));
    for (entry, row) in entries.rows.iter().zip(rows) {
        for cells in &entry.setups {
            let Some(machine) = row.tech.and_then(|tech| crewed_machines(plant, tech).nth(cells.position)) else {
                continue;
            };
            let time = times.time(&cells.start, cells.exact.as_ref(), None).map_err(|fault| faults.add(fault));
            let Ok(time) = time else { continue };
            let next = runs_on[machine].get(runs_on[machine].partition_point(|&start| start <= time));
            if time > row.start || next.is_some_and(|&next| next < row.start) {
                let name = &plant.machines[machine].name;
                let remark = format!(
                    "this does not lie between the run and the one before it, so the setup begins as soon as {name} is free"
                );
                strays.push((cells.start.span.clone(), remark));
            } else {
                starts.push(SetupStart { machine, time });
            }
        }
    }
    (starts, strays)
}
