//! Sets of which no two members can run at once.

use crate::exact::set::Set;

/// More cost more time at each node than they save.
const MOST_CLIQUES: usize = 400;

/// The maximal cliques of `members`. If there are too many, then enough to hold each pair of rivals.
pub fn maximal(members: Set, rivals: &[Set]) -> Vec<Set> {
    let mut found = Vec::new();
    match extend(rivals, Set::EMPTY, members, Set::EMPTY, &mut found) {
        Some(()) => found,
        None => covering(members, rivals),
    }
}

/// Bron and Kerbosch's algorithm with a pivot. `None` when there are too many.
fn extend(rivals: &[Set], clique: Set, mut open: Set, mut closed: Set, found: &mut Vec<Set>) -> Option<()> {
    let Some(pivot) = (open | closed).iter().max_by_key(|&member| (rivals[member] & open).len()) else {
        found.push(clique);
        return (found.len() <= MOST_CLIQUES).then_some(());
    };
    for member in (open - rivals[pivot]).iter() {
        extend(rivals, clique.with(member), open & rivals[member], closed & rivals[member], found)?;
        (open, closed) = (open.without(member), closed.with(member));
    }
    Some(())
}

fn covering(members: Set, rivals: &[Set]) -> Vec<Set> {
    let mut uncovered: Vec<Set> = rivals.iter().map(|&rivals| rivals & members).collect();
    let mut found = Vec::new();
    for seed in members.iter() {
        while !uncovered[seed].is_empty() {
            let (mut clique, mut open) = (Set::EMPTY.with(seed), rivals[seed] & members);
            while let Some(next) = (open & uncovered[seed]).first().or(open.first()) {
                (clique, open) = (clique.with(next), open & rivals[next]);
            }
            clique.iter().for_each(|member| uncovered[member] = uncovered[member] - clique);
            found.push(clique);
        }
    }
    found
}

/// Takes `member` out of each clique, and drops those that another then holds.
pub fn remove_member<T>(cliques: &mut Vec<T>, member: usize, members: impl Fn(&mut T) -> &mut Set) {
    let others: Vec<Set> =
        cliques.iter_mut().map(|clique| *members(clique)).filter(|set| !set.contains(member)).collect();
    cliques.retain_mut(|clique| {
        let set = members(clique);
        let had_member = set.contains(member);
        *set = set.without(member);
        !had_member || !(set.is_empty() || others.iter().any(|&other| set.is_subset(other)))
    });
}
