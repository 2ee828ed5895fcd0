//! The connected components of a graph.

/// Those with more than one of the nodes `0..count`, each in order.
pub fn of(count: usize, links: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut parents: Vec<usize> = (0..count).collect();
    for (a, b) in links {
        let (a, b) = (root(&mut parents, a), root(&mut parents, b));
        parents[a] = b;
    }
    let mut components = vec![Vec::new(); count];
    (0..count).for_each(|node| components[root(&mut parents, node)].push(node));
    components.retain(|component| component.len() > 1);
    components
}

fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}
