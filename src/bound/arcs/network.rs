//! One clique in the arc relaxation: its arcs so far, and the duals that make every arc pay.

use std::borrow::Cow;

use index_vec::IndexVec;

use super::subtours::Cut;
use crate::bound::clique::Clique;
use crate::bound::rounding::Rounded;
use crate::plant::TechId;

/// New arcs into each node and out of it, in a round.
const NEW_ARCS: usize = 2;
/// An arc without flow leaves after so many rounds.
const MOST_IDLE_ROUNDS: u32 = 6;

#[derive(Clone, Copy)]
pub struct FlowArc {
    /// `None` is the start.
    pub from: Option<usize>,
    pub to: usize,
    pub flow: f64,
    idle_rounds: u32,
}

/// Multipliers for the flows into each node, out of it and out of the start. No exit is positive.
#[derive(Clone)]
pub struct Duals {
    pub entries: Vec<f64>,
    pub exits: Vec<f64>,
    pub start: f64,
}

pub struct FlowNetwork<'a> {
    pub clique: Clique<'a>,
    /// Whether any node may make only a part of its step.
    pub has_shares: bool,
    /// Without setups it has no arcs, and only its work counts.
    pub has_setups: bool,
    /// Whether it is in the program.
    pub is_active: bool,
    pub weight: f64,
    pub duals: Duals,
    /// The flow that goes from the start straight to the end.
    pub unused: f64,
    pub arcs: Vec<FlowArc>,
    pub cuts: Vec<Cut>,
}

impl<'a> FlowNetwork<'a> {
    pub fn new(clique: Clique<'a>, has_shares: bool, weight: f64) -> Self {
        let size = clique.techs.len();
        let has_setups = (0..size).any(|from| {
            let is_setup = |(to, &gap): (usize, &f64)| to != from && gap > 0.0;
            clique.gaps_from(from).iter().enumerate().any(is_setup) || (clique.starts[from] > 0.0 && size == 1)
        });
        let duals = Duals { entries: vec![0.0; size], exits: vec![0.0; size], start: 0.0 };
        Self {
            clique,
            has_shares,
            has_setups,
            is_active: true,
            weight,
            duals,
            unused: 0.0,
            arcs: Vec::new(),
            cuts: Vec::new(),
        }
    }

    pub fn size(&self) -> usize {
        self.clique.techs.len()
    }

    fn times_from(&self, from: Option<usize>) -> Cow<'_, [f64]> {
        from.map_or(Cow::from(&self.clique.starts), |node| self.clique.gaps_from(node))
    }

    pub fn time(&self, arc: &FlowArc) -> f64 {
        self.times_from(arc.from)[arc.to]
    }

    /// With the flows as they are, and `work` for each technology.
    pub fn load(&self, work: impl Fn(TechId) -> f64) -> f64 {
        self.clique.techs.iter().map(|&tech| work(tech)).sum::<f64>() + self.setup_time()
    }

    pub fn setup_time(&self) -> f64 {
        self.arcs.iter().map(|arc| arc.flow * self.time(arc)).sum()
    }

    fn sources(&self) -> impl Iterator<Item = Option<usize>> + use<> {
        (0..self.size()).map(Some).chain([None])
    }

    /// Calls `visit` with each source and the costs of its arcs: their weighted times, less the cuts that they enter.
    pub fn for_each_row(&self, mut visit: impl FnMut(Option<usize>, &[f64])) {
        let mut discounts = vec![0.0; self.size()];
        let mut cuts_around: Vec<Vec<(&Cut, f64)>> = vec![Vec::new(); self.size()];
        for (cut, discount) in self.cuts.iter().map(|cut| (cut, cut.discount())).filter(|&(_, discount)| discount > 0.0)
        {
            for member in &cut.members {
                discounts[member.node] += discount;
                cuts_around[member.node].push((cut, discount));
            }
        }
        // An infinite time stays so.
        let weight = self.weight.max(1e-100);
        let mut costs = vec![0.0; self.size()];
        for from in self.sources() {
            for ((cost, time), discount) in costs.iter_mut().zip(self.times_from(from).iter()).zip(&discounts) {
                *cost = weight * time - discount;
            }
            for (cut, discount) in from.into_iter().flat_map(|node| &cuts_around[node]) {
                cut.members.iter().for_each(|member| costs[member.node] += discount);
            }
            visit(from, &costs);
        }
    }

    /// Duals near the present ones that no arc's cost falls short of, in the program or not.
    pub fn feasible_duals(&self, unit: f64) -> Duals {
        let mut duals = self.duals.clone();
        // A node with no way in would get an infinite charge.
        duals.entries.iter_mut().for_each(|entry| *entry += unit);
        self.for_each_row(|from, costs| {
            let exit = self.duals.exit(from);
            for (entry, cost) in duals.entries.iter_mut().zip(costs) {
                *entry = if cost - exit < *entry { cost - exit } else { *entry };
            }
        });
        self.for_each_row(|from, costs| {
            let rests = costs.iter().zip(&duals.entries).map(|(cost, entry)| cost - entry);
            if let Some(node) = from {
                duals.exits[node] = rests.fold(0.0, |least, rest| if rest < least { rest } else { least });
            }
        });
        duals
    }

    /// Adds to each technology's price what it is charged for being used here. Gives what rounding may have added.
    pub fn add_charges(&self, duals: &Duals, prices: &mut IndexVec<TechId, f64>) -> f64 {
        for (node, &tech) in self.clique.techs.iter().enumerate() {
            prices[tech] += duals.entries[node] + duals.exits[node];
        }
        for member in self.cuts.iter().flat_map(|cut| &cut.members) {
            prices[self.clique.techs[member.node]] += member.multiplier;
        }
        let discounts = self.cuts.iter().map(|cut| cut.discount() * cut.members.len() as f64);
        let all = duals.entries.iter().chain(&duals.exits).chain([&duals.start]).copied().chain(discounts);
        all.map(f64::abs).sum::<Rounded>().error()
    }

    /// Drops arcs that have long been idle, and adds each node's best whose reduced cost is below `threshold`.
    pub fn renew_arcs(&mut self, threshold: f64, noise: f64) {
        let (mut into, mut found) = (vec![Best::default(); self.size()], Vec::new());
        self.for_each_row(|from, costs| {
            let (exit, mut out) = (self.duals.exit(from), Best::default());
            for (to, (cost, entry)) in costs.iter().zip(&self.duals.entries).enumerate() {
                let reduced = cost - entry - exit;
                if reduced < threshold && (reduced < out.worst() || reduced < into[to].worst()) {
                    // Among equal arcs, not all nodes may pick the same partner.
                    let reduced = reduced + noise * scatter(from.unwrap_or(0) + self.arcs.len(), to);
                    out.offer(reduced, (from, to));
                    into[to].offer(reduced, (from, to));
                }
            }
            found.extend(out.arcs());
        });
        found.extend(into.iter().flat_map(Best::arcs));
        for arc in &mut self.arcs {
            arc.idle_rounds = if arc.flow > 0.0 { 0 } else { arc.idle_rounds + 1 };
        }
        self.arcs.retain(|arc| arc.idle_rounds <= MOST_IDLE_ROUNDS);
        self.arcs.extend(found.into_iter().map(|(from, to)| FlowArc { from, to, flow: 0.0, idle_rounds: 0 }));
        self.arcs.sort_by_key(|arc| (arc.from, arc.to));
        self.arcs.dedup_by(|again, arc| {
            let is_same = (again.from, again.to) == (arc.from, arc.to);
            arc.idle_rounds = if is_same { 0 } else { arc.idle_rounds };
            is_same
        });
    }
}

impl Duals {
    pub fn exit(&self, from: Option<usize>) -> f64 {
        from.map_or(self.start, |node| self.exits[node])
    }
}

/// A number from 0 to 1 that looks random.
fn scatter(a: usize, b: usize) -> f64 {
    let mixed = ((a as u32).wrapping_mul(0x9e37_79b1) ^ (b as u32).wrapping_mul(0x85eb_ca6b)).wrapping_mul(0xc2b2_ae35);
    f64::from(mixed) / f64::from(u32::MAX)
}

type Ends = (Option<usize>, usize);

/// The cheapest arcs offered, the cheapest first.
#[derive(Clone)]
struct Best([(f64, Ends); NEW_ARCS]);

impl Default for Best {
    fn default() -> Self {
        Self([(f64::INFINITY, (None, 0)); NEW_ARCS])
    }
}

impl Best {
    fn worst(&self) -> f64 {
        self.0[NEW_ARCS - 1].0
    }

    fn offer(&mut self, cost: f64, arc: Ends) {
        if let Some(place) = self.0.iter().position(|known| cost < known.0) {
            self.0[place..].rotate_right(1);
            self.0[place] = (cost, arc);
        }
    }

    fn arcs(&self) -> impl Iterator<Item = Ends> {
        self.0.iter().filter(|(cost, _)| cost.is_finite()).map(|&(_, arc)| arc)
    }
}
