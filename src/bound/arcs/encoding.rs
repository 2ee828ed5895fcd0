//! The relaxation as a linear program, and the way back from its solution.
//!
//! A technology's *use* is from 0 to 1. On each clique, as much flows into its node and at most as much out.
//! One unit flows from the start. For the makespan, the cost is the most by which a load exceeds its capacity.

use index_vec::IndexVec;

use super::ArcRelaxation;
use super::network::FlowNetwork;
use super::pdhg::{Pdhg, Sense};
use crate::plant::TechId;

/// The program, with the places of the relaxation's parts in it. Its first rows are the steps.
pub struct Encoding {
    pub program: Pdhg,
    /// For each active network, its first row and its first column.
    places: Vec<(usize, usize)>,
    /// The uses, by steps, and then the excess.
    first_use: usize,
}

/// A technology's column, while it is being put together.
type Entries = IndexVec<TechId, Vec<(usize, f64)>>;

impl Encoding {
    /// Capacities are those at `makespan`, or there are none and the cost is the setup time.
    pub fn new(relaxation: &ArcRelaxation<'_>, makespan: Option<f64>) -> Self {
        let mut program = Pdhg::default();
        let mut entries: Entries = index_vec::index_vec![Vec::new(); relaxation.uses.len()];
        for (techs, price) in relaxation.demand.choices.iter().zip(&relaxation.step_prices) {
            let row = program.add_row(Sense::Equal, 1.0, price / relaxation.unit);
            techs.iter().for_each(|&tech| entries[tech].push((row, relaxation.most_shares[tech])));
        }
        let active = relaxation.networks.iter().filter(|network| network.is_active);
        let mut writer = Writer { program, entries, relaxation, makespan };
        let places: Vec<(usize, usize)> = active.map(|network| writer.add_network(network)).collect();
        let Writer { mut program, entries, .. } = writer;
        let first_use = program.column_count();
        for &tech in relaxation.demand.choices.iter().flatten() {
            let most = if relaxation.most_shares[tech] > 0.0 { 1.0 } else { 0.0 };
            program.add_column(0.0, 0.0..most, relaxation.uses[tech], entries[tech].iter().copied());
        }
        let loads = places.iter().filter(|_| makespan.is_some()).map(|&(row, _)| (row, 1.0));
        let range = if makespan.is_some() { f64::NEG_INFINITY..f64::INFINITY } else { 0.0..0.0 };
        program.add_column(relaxation.total_weight, range, relaxation.excess / relaxation.unit, loads);
        program.set_steps(relaxation.balance);
        Self { program, places, first_use }
    }

    pub fn read_into(&self, relaxation: &mut ArcRelaxation<'_>) {
        let (program, unit) = (&self.program, relaxation.unit);
        for (row, price) in relaxation.step_prices.iter_mut().enumerate() {
            *price = program.multiplier(row) * unit;
        }
        let mut values = (self.first_use..).map(|column| program.value(column));
        relaxation
            .demand
            .choices
            .iter()
            .flatten()
            .zip(&mut values)
            .for_each(|(&tech, value)| relaxation.uses[tech] = value);
        relaxation.excess = values.next().unwrap_or(0.0) * unit;
        relaxation.balance = program.next_balance(relaxation.balance);
        let has_loads = relaxation.has_loads();
        for (network, &(row, column)) in
            relaxation.networks.iter_mut().filter(|network| network.is_active).zip(&self.places)
        {
            if has_loads {
                network.weight = program.multiplier(row);
            }
            if network.has_setups {
                multipliers(network).zip(row + 1..).for_each(|(own, row)| *own = program.multiplier(row) * unit);
                values_of(network).zip(column..).for_each(|(own, column)| *own = program.value(column));
            }
        }
    }
}

/// In the operation of the network's rows after its load.
fn multipliers<'n>(network: &'n mut FlowNetwork<'_>) -> impl Iterator<Item = &'n mut f64> {
    let duals = &mut network.duals;
    let cuts = network.cuts.iter_mut().flat_map(|cut| {
        [&mut cut.multiplier].into_iter().chain(cut.members.iter_mut().map(|member| &mut member.multiplier))
    });
    [&mut duals.start].into_iter().chain(&mut duals.entries).chain(&mut duals.exits).chain(cuts)
}

/// In the operation of the network's columns.
fn values_of<'n>(network: &'n mut FlowNetwork<'_>) -> impl Iterator<Item = &'n mut f64> {
    let demands = network.cuts.iter_mut().map(|cut| &mut cut.demand);
    demands.chain([&mut network.unused]).chain(network.arcs.iter_mut().map(|arc| &mut arc.flow))
}

struct Writer<'r> {
    program: Pdhg,
    entries: Entries,
    relaxation: &'r ArcRelaxation<'r>,
    makespan: Option<f64>,
}

impl Writer<'_> {
    /// Gives its first row, which is its load, and its first column.
    fn add_network(&mut self, network: &FlowNetwork<'_>) -> (usize, usize) {
        let unit = self.relaxation.unit;
        let capacity = self.makespan.map_or(0.0, |makespan| network.clique.capacity(makespan));
        let load = self.program.add_row(Sense::AtLeast, -capacity / unit, network.weight);
        for &tech in network.clique.techs.iter().filter(|_| self.makespan.is_some()) {
            self.entries[tech].push((load, -self.relaxation.work(tech) / unit));
        }
        let first_column = self.program.column_count();
        if network.has_setups {
            self.add_flows(network, load, capacity);
        }
        (load, first_column)
    }

    fn add_flows(&mut self, network: &FlowNetwork<'_>, load: usize, capacity: f64) {
        let start = self.program.add_row(Sense::Equal, 1.0, network.duals.start / self.relaxation.unit);
        let entries = self.add_node_rows(network, Sense::Equal, &network.duals.entries);
        let exits = self.add_node_rows(network, Sense::AtMost, &network.duals.exits);
        let cuts_around = self.add_cuts(network);
        // Where nodes are used whole, a clique that no flow starts on has no load.
        self.add_flow(load, if network.has_shares { 0.0 } else { capacity }, network.unused, [(start, 1.0)]);
        for arc in &network.arcs {
            let ends = [(arc.from.map_or(start, |node| exits[node]), 1.0), (entries[arc.to], 1.0)];
            let entered = cuts_around[arc.to].iter().filter(|&&(cut, _)| network.cuts[cut].is_entered_from(arc.from));
            self.add_flow(
                load,
                network.time(arc),
                arc.flow,
                ends.into_iter().chain(entered.map(|&(_, row)| (row, 1.0))),
            );
        }
    }

    fn add_node_rows(&mut self, network: &FlowNetwork<'_>, sense: Sense, duals: &[f64]) -> Vec<usize> {
        let add_row = |(&tech, charge): (&TechId, &f64)| {
            let row = self.program.add_row(sense, 0.0, charge / self.relaxation.unit);
            self.entries[tech].push((row, -1.0));
            row
        };
        network.clique.techs.iter().zip(duals).map(add_row).collect()
    }

    /// Gives for each node the cuts around it, with their rows.
    fn add_cuts(&mut self, network: &FlowNetwork<'_>) -> Vec<Vec<(usize, usize)>> {
        let unit = self.relaxation.unit;
        let mut cuts_around = vec![Vec::new(); network.size()];
        for (index, cut) in network.cuts.iter().enumerate() {
            let inflow = self.program.add_row(Sense::AtLeast, 0.0, cut.multiplier / unit);
            let mut demand = vec![(inflow, -1.0)];
            for member in &cut.members {
                let row = self.program.add_row(Sense::AtLeast, 0.0, member.multiplier / unit);
                self.entries[network.clique.techs[member.node]].push((row, -1.0));
                demand.push((row, 1.0));
                cuts_around[member.node].push((index, inflow));
            }
            self.program.add_column(0.0, 0.0..f64::INFINITY, cut.demand, demand);
        }
        cuts_around
    }

    fn add_flow(&mut self, load: usize, time: f64, flow: f64, entries: impl IntoIterator<Item = (usize, f64)>) {
        let time = time / self.relaxation.unit;
        let (cost, in_load) = if self.makespan.is_some() { (0.0, Some((load, -time))) } else { (time, None) };
        self.program.add_column(cost, 0.0..f64::INFINITY, flow, entries.into_iter().chain(in_load));
    }
}
