//! Cuts against flow that only goes round: a set of nodes is entered at least as much as any of them is used.

use super::network::{FlowArc, FlowNetwork};

/// Of the flow into a set.
const LEAST_VIOLATION: f64 = 0.03;
/// A cut that pays nothing leaves after so many rounds.
const MOST_IDLE_ROUNDS: u32 = 4;
/// Members of all cuts, for each node.
const MOST_CUTS_AROUND: usize = 8;

pub struct Cut {
    /// In order.
    pub members: Vec<Member>,
    /// What must enter, which is no less than each member's use.
    pub demand: f64,
    pub multiplier: f64,
    idle_rounds: u32,
}

pub struct Member {
    pub node: usize,
    /// Never negative.
    pub multiplier: f64,
}

impl Cut {
    /// What the members pay, and an arc that enters gets back.
    pub fn discount(&self) -> f64 {
        self.members.iter().map(|member| member.multiplier).sum()
    }

    pub fn is_entered_from(&self, from: Option<usize>) -> bool {
        from.is_none_or(|node| self.members.binary_search_by_key(&node, |member| member.node).is_err())
    }
}

/// Drops the idle cuts and adds violated ones. `uses` is by node.
pub fn renew(network: &mut FlowNetwork<'_>, uses: &[f64]) {
    for cut in &mut network.cuts {
        cut.idle_rounds = if cut.multiplier > 0.0 { 0 } else { cut.idle_rounds + 1 };
    }
    network.cuts.retain(|cut| cut.idle_rounds <= MOST_IDLE_ROUNDS);
    let mut members: usize = network.cuts.iter().map(|cut| cut.members.len()).sum();
    for mut nodes in violated_sets(&network.arcs, uses) {
        nodes.sort_unstable();
        let is_known = network.cuts.iter().any(|cut| cut.members.iter().map(|member| &member.node).eq(&nodes));
        if !is_known && members + nodes.len() <= MOST_CUTS_AROUND * uses.len() {
            members += nodes.len();
            let demand = nodes.iter().map(|&node| uses[node]).fold(0.0, f64::max);
            let members = nodes.into_iter().map(|node| Member { node, multiplier: 0.0 }).collect();
            network.cuts.push(Cut { members, demand, multiplier: 0.0, idle_rounds: 0 });
        }
    }
}

/// Joins nodes along the fullest arcs first, and keeps each set that is more violated than its parts.
fn violated_sets(arcs: &[FlowArc], uses: &[f64]) -> Vec<Vec<usize>> {
    let mut flowing: Vec<&FlowArc> = arcs.iter().filter(|arc| arc.flow > 1e-3).collect();
    flowing.sort_by(|a, b| b.flow.total_cmp(&a.flow));
    let mut into: Vec<Vec<&FlowArc>> = vec![Vec::new(); uses.len()];
    flowing.iter().for_each(|&arc| into[arc.to].push(arc));
    let mut set_of: Vec<usize> = (0..uses.len()).collect();
    let mut sets: Vec<Vec<usize>> = (0..uses.len()).map(|node| vec![node]).collect();
    let mut worst = vec![0.0_f64; uses.len()];
    let mut found = Vec::new();
    for (from, to) in flowing.iter().filter_map(|arc| Some((arc.from?, arc.to))) {
        let (set, other) = (set_of[from], set_of[to]);
        if set == other {
            continue;
        }
        let joining = std::mem::take(&mut sets[other]);
        joining.iter().for_each(|&node| set_of[node] = set);
        sets[set].extend(joining);
        let entering = sets[set]
            .iter()
            .flat_map(|&node| &into[node])
            .filter(|arc| arc.from.is_none_or(|from| set_of[from] != set));
        let violation =
            sets[set].iter().map(|&node| uses[node]).fold(0.0, f64::max) - entering.map(|arc| arc.flow).sum::<f64>();
        worst[set] = worst[set].max(worst[other]);
        if violation > worst[set] + LEAST_VIOLATION {
            worst[set] = violation;
            found.push(sets[set].clone());
        }
    }
    found
}
