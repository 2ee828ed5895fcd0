//! What keeps a technology from making an operation at any time.

use super::Held;
use crate::plant::{Need, TechId};
use crate::problem::{Mode, OperationId, Problem};

pub(super) enum Obstacle {
    TooFewUnits(Need),
    NeverWorks(Held),
    NeverTogether,
    Forbidden,
    NoRoom { work: f64, longest: f64 },
    ShiftsEnd { start: f64 },
    TooLong,
}

/// The most that a run can work without a pause that it may not make.
pub(super) fn longest_run(problem: &Problem<'_>, tech: TechId, start: f64) -> f64 {
    let tech = &problem.techs[tech];
    if tech.may_pause || start.is_infinite() { f64::INFINITY } else { tech.calendar.longest_stretch(start) }
}

pub(super) fn too_many_units(problem: &Problem<'_>, needs: &[Need]) -> Option<Need> {
    needs.iter().copied().find(|&need| !problem.can_meet(&[need]))
}

/// As in "needs 3 of Fitters, which has 2".
pub(super) fn need_text(problem: &Problem<'_>, need: Need) -> String {
    let resource = &problem.resources[need.resource];
    format!("needs {} of {}, which has {}", need.units, resource.name, resource.units)
}

impl Obstacle {
    /// `mode` must be one that cannot make the operation.
    pub fn of(problem: &Problem<'_>, id: OperationId, mode: &Mode) -> Self {
        let (tech, start) = (&problem.techs[mode.tech], problem.start_of(id, mode.tech));
        let mut machines = tech.machines.iter().map(|&machine| &problem.machines[machine]);
        if let Some(need) = too_many_units(problem, &tech.needs) {
            return Self::TooFewUnits(need);
        } else if tech.calendar.never_works() {
            let idle = Held::by(problem, mode.tech).find(|(held, _)| held.calendar(problem).never_works());
            return idle.map_or(Self::NeverTogether, |(held, _)| Self::NeverWorks(held));
        } else if machines.any(|machine| machine.gaps.at_first[machine.state_slot(Some(mode.tech))].is_infinite()) {
            return Self::Forbidden;
        }
        let work = if problem.operations[id].is_whole() { mode.whole_work() } else { mode.min_work };
        let (longest, closing) = (longest_run(problem, mode.tech, start), tech.calendar.closing());
        if longest < work && (closing.is_infinite() || tech.calendar.work_between(start, closing) >= work) {
            Self::NoRoom { work, longest }
        } else if closing.is_finite() {
            Self::ShiftsEnd { start }
        } else {
            Self::TooLong
        }
    }

    pub fn describe(&self, problem: &Problem<'_>, tech: TechId) -> String {
        let plant = problem.plant();
        let name = &plant.techs[tech].name;
        match *self {
            Self::TooFewUnits(need) => format!("{name} {}", need_text(problem, need)),
            Self::NeverWorks(held) => format!("{name} holds {}, which never works", held.name(problem)),
            Self::NeverTogether => {
                let held: Vec<String> =
                    Held::by(problem, tech).map(|(held, _)| held.name(problem).to_string()).collect();
                format!("{name} holds {}, which never work at the same time", held.join(" and "))
            }
            Self::Forbidden => format!("forbidden changeovers leave no way from the initial state to {name}"),
            Self::NoRoom { work, longest } => format!(
                "a run of {name} takes {} and has `pause no`, but the longest time between two stops is {}",
                plant.time_text(work),
                plant.time_text(longest)
            ),
            Self::ShiftsEnd { start } => {
                let closing = plant.moment_text(problem.techs[tech].calendar.closing());
                let is_held_back = start.is_finite() && problem.techs[tech].calendar.work_between(0.0, start) > 0.0;
                let start = is_held_back.then(|| format!(", as it cannot start before {}", plant.moment_text(start)));
                format!("{name} cannot finish by {closing}, when its last shift ends{}", start.unwrap_or_default())
            }
            Self::TooLong => format!("{name} would not end for centuries"),
        }
    }
}
