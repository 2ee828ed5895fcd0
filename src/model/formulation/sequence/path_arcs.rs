//! The few arcs that a clique's path keeps, and a hub in place of the others.

use std::collections::BTreeMap;

use crate::plant::TechId;

/// The cheapest arcs kept into and out of each technology.
const NEAREST: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Node {
    /// Before the first run and after the last.
    End,
    /// Stands for all arcs that were not kept, at no more than their cost.
    Hub,
    Tech(TechId),
}

impl Node {
    pub fn label(self) -> String {
        match self {
            Self::End => "0".into(),
            Self::Hub => "h".into(),
            Self::Tech(tech) => (tech.index() + 1).to_string(),
        }
    }
}

/// By the nodes from and to.
pub type Arcs<T> = BTreeMap<(Node, Node), T>;

/// Arcs by which each technology reaches each other, directly or by the hub, at no more than their `gap`.
pub fn between(techs: &[TechId], gap: impl Fn(TechId, TechId) -> f64) -> Arcs<f64> {
    let others = |own: TechId| techs.iter().copied().filter(move |&other| other != own);
    let mut costs = Arcs::new();
    for &tech in techs {
        let leaving = nearest(others(tech).map(|other| (tech, other)), &gap);
        let entering = nearest(others(tech).map(|other| (other, tech)), &gap);
        costs.extend(leaving.chain(entering).map(|(from, to)| ((Node::Tech(from), Node::Tech(to)), gap(from, to))));
    }
    let is_far = |from, to| !costs.contains_key(&(Node::Tech(from), Node::Tech(to)));
    // Entering the hub costs the cheapest far arc, and leaving it the least that is then left to pay.
    let mut by_hub = Arcs::new();
    for &from in techs {
        let cheapest = others(from).filter(|&to| is_far(from, to)).map(|to| gap(from, to)).reduce(f64::min);
        by_hub.extend(cheapest.map(|cost| ((Node::Tech(from), Node::Hub), cost)));
    }
    for &to in techs {
        let rest = |from| gap(from, to) - by_hub[&(Node::Tech(from), Node::Hub)];
        let cheapest = others(to).filter(|&from| is_far(from, to)).map(rest).reduce(f64::min);
        by_hub.extend(cheapest.map(|cost| ((Node::Hub, Node::Tech(to)), cost)));
    }
    costs.extend(by_hub);
    costs
}

fn nearest(
    arcs: impl Iterator<Item = (TechId, TechId)>,
    gap: impl Fn(TechId, TechId) -> f64,
) -> impl Iterator<Item = (TechId, TechId)> {
    let mut arcs: Vec<_> = arcs.map(|(from, to)| (gap(from, to), (from, to))).collect();
    arcs.sort_by(|a, b| a.0.total_cmp(&b.0));
    arcs.into_iter().take(NEAREST).map(|(_, arc)| arc)
}

/// How often a walk through these technologies takes each of the arcs.
pub fn flows(walk: &[TechId], arcs: &Arcs<f64>) -> Arcs<f64> {
    let nodes: Vec<Node> =
        [Node::End].into_iter().chain(walk.iter().copied().map(Node::Tech)).chain([Node::End]).collect();
    let mut flows = Arcs::new();
    for (&from, &to) in nodes.iter().zip(&nodes[1..]) {
        let legs =
            if arcs.contains_key(&(from, to)) { vec![(from, to)] } else { vec![(from, Node::Hub), (Node::Hub, to)] };
        legs.into_iter().for_each(|leg| *flows.entry(leg).or_default() += 1.0);
    }
    flows
}
