//! A stronger bound on a clique's setups: its runs form one path in time. The arcs are continuous
//! and are tied only to the number of runs, so they add no branching.

use std::collections::BTreeMap;

use super::Builder;
use crate::milp::{ColumnId, Term};
use crate::plant::TechId;

/// The cheapest arcs kept into and out of each technology.
const NEAREST: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    /// Before the first run and after the last.
    End,
    /// Stands for all arcs that were not kept, at no more than their cost.
    Hub,
    Tech(TechId),
}

type Arcs<T> = BTreeMap<(Node, Node), T>;

impl Node {
    fn label(self) -> String {
        match self {
            Self::End => "0".into(),
            Self::Hub => "h".into(),
            Self::Tech(tech) => (tech.index() + 1).to_string(),
        }
    }
}

impl Builder<'_> {
    pub(super) fn limit_by_path(&mut self, number: usize, clique: &[TechId]) {
        let costs = self.arc_costs(clique);
        let known = self.known_flows(clique, &costs);
        let most = self.runs_of(clique).len().min(self.analysis.runs) as f64;
        let mut add = |&(from, to): &(Node, Node)| {
            let name = format!("a_{number}_{}_{}", from.label(), to.label());
            ((from, to), self.milp.real(name, most, known.get(&(from, to)).copied().unwrap_or(0.0)))
        };
        let columns: Arcs<ColumnId> = costs.keys().map(&mut add).collect();
        let sum = |factor: f64, is_in: &dyn Fn(Node, Node) -> bool| -> Vec<Term> {
            columns.iter().filter(|&(&(from, to), _)| is_in(from, to)).map(|(_, &column)| (column, factor)).collect()
        };
        for &tech in clique {
            let runs = self.count(&[tech], -1.0);
            self.milp.equal(
                "pathout",
                sum(1.0, &|from, _| from == Node::Tech(tech)).into_iter().chain(runs.clone()),
                0.0,
            );
            self.milp.equal("pathin", sum(1.0, &|_, to| to == Node::Tech(tech)).into_iter().chain(runs), 0.0);
        }
        self.milp.at_most("pathfirst", sum(1.0, &|from, _| from == Node::End), 1.0);
        let through_hub = [sum(1.0, &|from, _| from == Node::Hub), sum(-1.0, &|_, to| to == Node::Hub)].concat();
        if !through_hub.is_empty() {
            self.milp.equal("pathhub", through_hub, 0.0);
        }
        let setups = columns.values().copied().zip(costs.values().copied());
        self.milp.at_most("path", self.load(clique).into_iter().chain(setups), 0.0);

        // The path enters a product's technologies at least as often as the share that they make.
        let plant = self.plant;
        for techs in clique.chunk_by(|&a, &b| plant.techs[a].product == plant.techs[b].product) {
            if techs.len() > 1
                && techs.iter().all(|&tech| plant.full_length(tech) > 0.0 && plant.min_length(tech) == 0.0)
            {
                let is_member = |node| matches!(node, Node::Tech(tech) if techs.contains(&tech));
                let shares = self
                    .runs_of(techs)
                    .into_iter()
                    .map(|run| (self.runs[run].length, -1.0 / plant.full_length(self.runs[run].tech)));
                let terms =
                    [self.count(techs, 1.0), sum(-1.0, &|from, to| is_member(from) && is_member(to)), shares.collect()];
                self.milp.at_least("pathcut", terms.concat(), 0.0);
            }
        }
    }

    fn arc_costs(&self, clique: &[TechId]) -> Arcs<f64> {
        let others = |tech: TechId| clique.iter().copied().filter(move |&other| other != tech);
        let mut costs = Arcs::new();
        for &tech in clique {
            let leaving = others(tech).map(|other| (tech, other)).collect();
            let entering = others(tech).map(|other| (other, tech)).collect();
            for mut arcs in [leaving, entering] as [Vec<_>; 2] {
                arcs.sort_by(|a, b| self.gap(a.0, a.1).total_cmp(&self.gap(b.0, b.1)));
                costs.extend(
                    arcs.into_iter()
                        .take(NEAREST)
                        .map(|(from, to)| ((Node::Tech(from), Node::Tech(to)), self.gap(from, to))),
                );
            }
        }
        let kept = costs.clone();
        let is_far = |from, to| !kept.contains_key(&(Node::Tech(from), Node::Tech(to)));
        for &from in clique {
            let cheapest = others(from).filter(|&to| is_far(from, to)).map(|to| self.gap(from, to)).reduce(f64::min);
            costs.extend(cheapest.map(|cost| ((Node::Tech(from), Node::Hub), cost)));
        }
        for &to in clique {
            let rests = others(to)
                .filter(|&from| is_far(from, to))
                .map(|from| self.gap(from, to) - costs[&(Node::Tech(from), Node::Hub)]);
            let cheapest = rests.reduce(f64::min);
            costs.extend(cheapest.map(|cost| ((Node::Hub, Node::Tech(to)), cost)));
        }
        for &tech in clique {
            let conflicts = &self.analysis.conflicts;
            costs.insert((Node::End, Node::Tech(tech)), conflicts.earliest_start[tech]);
            costs.insert((Node::Tech(tech), Node::End), 0.0);
            // Two copies in a row have a run from outside the clique between them.
            let mut outside = conflicts.rivals(tech).filter(|rival| clique.binary_search(rival).is_err()).peekable();
            if self.copies[tech].len() > 1 && outside.peek().is_some() {
                costs.insert((Node::Tech(tech), Node::Tech(tech)), self.round_trip(tech, outside));
            }
        }
        costs
    }

    /// How often the known schedule takes each arc.
    fn known_flows(&self, clique: &[TechId], costs: &Arcs<f64>) -> Arcs<f64> {
        let visits = self.known_order(clique).into_iter().map(|run| Node::Tech(self.runs[run].tech));
        let path: Vec<Node> = [Node::End].into_iter().chain(visits).chain([Node::End]).collect();
        let mut flows = Arcs::new();
        for (&from, &to) in path.iter().zip(&path[1..]) {
            let legs = if costs.contains_key(&(from, to)) {
                vec![(from, to)]
            } else {
                vec![(from, Node::Hub), (Node::Hub, to)]
            };
            legs.into_iter().for_each(|leg| *flows.entry(leg).or_default() += 1.0);
        }
        flows
    }
}
