//! The *modes*, each an order on one technology, that a schedule as good as the known one can use, and when.

use std::collections::HashMap;

use index_vec::{IndexVec, define_index_type, index_vec};

use crate::analysis::Analysis;
use crate::bound::Tightened;
use crate::plant::{Interval, Objective, OrderId, TechId};
use crate::proof::Precision;
use crate::schedule::Schedule;

define_index_type! { pub struct ModeId = u32; }

/// How far the cut-off lies above the known schedule, so that rounding cannot exclude that.
const CUT_OFF_SLACK: f64 = 1e-5;

/// Times are the plant's.
#[derive(Debug, Clone, Copy)]
pub struct Mode {
    pub id: ModeId,
    pub order: OrderId,
    pub tech: TechId,
    /// Counts all pairs of a technology and an order from 1, used or not.
    pub number: usize,
    pub copies: usize,
    /// The least and the most work of a run that is used.
    pub shortest: f64,
    pub longest: f64,
    pub earliest_start: f64,
    pub earliest_end: f64,
    pub latest_end: f64,
    /// Whether a run without work can pay. It may stand within a stop.
    pub may_pass_through: bool,
}

pub struct Modes {
    /// By technology, then by order.
    pub all: IndexVec<ModeId, Mode>,
    pub of_tech: IndexVec<TechId, Vec<ModeId>>,
    pub of_order: IndexVec<OrderId, Vec<ModeId>>,
    /// No run starts before this, and the model's times count from it.
    pub origin: f64,
    /// No run ends after this.
    pub end: f64,
    /// The part of the first objective that no schedule has a say in.
    pub offset: f64,
    /// The most that the first objective may be, if a schedule is known.
    pub cut_off: Option<f64>,
}

impl Modes {
    pub fn new(analysis: &Analysis<'_>, known: Option<&Schedule>, tightened: Option<&Tightened>) -> Self {
        let plant = analysis.plant;
        let precision = Precision::new(plant);
        let (objective, opening) = (precision.objective(), plant.openings().0);
        let cut_off = known.map(|known| known.figures()[objective]).map(|value| {
            let base = if objective == Objective::Makespan { opening } else { precision.offset(objective) };
            value + CUT_OFF_SLACK * (value - base).max(0.0)
        });
        let all = usable_modes(analysis, known, tightened, &latest_ends(analysis, cut_off, opening), opening);
        let mut of_tech: IndexVec<TechId, Vec<ModeId>> = index_vec![Vec::new(); plant.techs.len()];
        let mut of_order: IndexVec<OrderId, Vec<ModeId>> = index_vec![Vec::new(); plant.orders.len()];
        for mode in &all {
            of_tech[mode.tech].push(mode.id);
            of_order[mode.order].push(mode.id);
        }
        let origin = all.iter().map(|mode| mode.earliest_start).fold(opening, f64::min);
        let end = all.iter().map(|mode| mode.latest_end).fold(plant.openings().1, f64::max);
        Self { all, of_tech, of_order, origin, end, offset: precision.offset(objective), cut_off }
    }

    pub fn span(&self) -> f64 {
        self.end - self.origin
    }

    /// Whether `time` is at most `limit`, but for rounding.
    pub fn is_by(&self, time: f64, limit: f64) -> bool {
        is_by(time, limit, self.origin)
    }
}

fn is_by(time: f64, limit: f64, origin: f64) -> bool {
    time <= limit + 4e-9 * (limit - origin).abs() + 1e-13 * limit.abs()
}

/// An order without volume never needs to outlast all others.
fn latest_ends(analysis: &Analysis<'_>, cut_off: Option<f64>, opening: f64) -> IndexVec<OrderId, f64> {
    let latest = analysis.latest_ends(cut_off);
    let last = analysis.plant.orders_to_make().map(|order| latest[order]).fold(opening, f64::max);
    latest.into_iter().map(|end| end.min(last)).collect()
}

/// By technology, then by order.
fn usable_modes(
    analysis: &Analysis<'_>,
    known: Option<&Schedule>,
    tightened: Option<&Tightened>,
    latest_ends: &IndexVec<OrderId, f64>,
    opening: f64,
) -> IndexVec<ModeId, Mode> {
    let plant = analysis.plant;
    let known_spans = known_spans(known);
    let all =
        plant.techs.indices().flat_map(|tech| plant.product_of(tech).orders.iter().map(move |&order| (order, tech)));
    let mut modes: IndexVec<ModeId, Mode> = IndexVec::new();
    for (number, (order, tech)) in (1..).zip(all) {
        let mut mode = Mode::new(analysis, modes.next_idx(), number, order, tech, latest_ends[order]);
        let may_pay = (plant.orders[order].volume > 0.0 || has_shortcut(analysis, tech))
            && tightened.is_none_or(|tightened| tightened.may_use(order, tech));
        match known_spans.get(&(order, tech)) {
            Some(&span) => mode.make_room_for(span),
            None if may_pay && is_by(mode.earliest_end, mode.latest_end, opening) => {}
            None => continue,
        }
        modes.push(mode);
    }
    modes
}

/// From the first start to the last end of each mode that the schedule uses.
fn known_spans(known: Option<&Schedule>) -> HashMap<(OrderId, TechId), Interval> {
    let mut spans = HashMap::new();
    for run in known.into_iter().flat_map(Schedule::runs) {
        spans.entry((run.order, run.tech)).or_insert(Interval { start: run.start, end: run.end }).end = run.end;
    }
    spans
}

impl Mode {
    fn new(analysis: &Analysis<'_>, id: ModeId, number: usize, order: OrderId, tech: TechId, latest_end: f64) -> Self {
        let plant = analysis.plant;
        let (calendar, may_pause) = (plant.calendar_of(tech), plant.may_pause(tech));
        let copies = analysis.most_runs(order, tech);
        let works_alone = plant.techs_of(order).len() == 1 || !plant.rules.may_split[order];
        let shortest = plant.lot_work(order, tech, f64::from(works_alone && copies == 1));
        let may_pass_through = shortest == 0.0 && has_shortcut(analysis, tech);
        let least_work = if may_pass_through { 0.0 } else { shortest.max(f64::MIN_POSITIVE) };
        let first = calendar.place(analysis.conflicts.start_of(order, tech), least_work, may_pause);
        Self {
            id,
            order,
            tech,
            number,
            copies,
            shortest,
            longest: plant.lot_work(order, tech, 1.0).min(room(analysis, tech, first.start, latest_end)).max(shortest),
            earliest_start: first.start,
            earliest_end: first.end,
            latest_end,
            may_pass_through,
        }
    }

    /// Rounding must not shut the known schedule out.
    fn make_room_for(&mut self, span: Interval) {
        self.earliest_start = self.earliest_start.min(span.start);
        self.earliest_end = self.earliest_end.min(span.end);
        self.latest_end = self.latest_end.max(span.end);
    }
}

/// The most work that a run can have between these times.
fn room(analysis: &Analysis<'_>, tech: TechId, start: f64, end: f64) -> f64 {
    let calendar = analysis.plant.calendar_of(tech);
    if start >= end {
        0.0
    } else if analysis.times_matter || analysis.plant.may_pause(tech) {
        calendar.work_between(start, end)
    } else {
        // No row of such a model knows of stops.
        calendar.work_between(start, end).min(calendar.longest_stretch(start))
    }
}

fn has_shortcut(analysis: &Analysis<'_>, tech: TechId) -> bool {
    analysis.plant.techs[tech].machines.iter().any(|&machine| analysis.has_shortcut(machine))
}
