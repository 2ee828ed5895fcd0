//! A short round trip through a few hundred stops, by exchanging neighbouring stretches of it.

use crate::random::Random;

/// A new leg goes to one of so many nearest stops.
const NEAREST: usize = 8;
/// The first temperature, in mean legs.
const HEAT: f64 = 0.15;

/// Anneals the trip 0, 1, 2 and so on. Gives the shortest one met, from stop 0.
pub fn shorten(legs: &[Vec<f64>], tries: usize, random: &mut Random) -> Vec<usize> {
    let count = legs.len();
    let nearest: Vec<Vec<usize>> = (0..count).map(|from| nearest_to(&legs[from], from)).collect();
    let heat = HEAT * (1..count).map(|to| legs[to - 1][to].abs()).sum::<f64>() / count as f64;
    let mut trip: Vec<usize> = (0..count).collect();
    let (mut positions, mut best) = (trip.clone(), trip.clone());
    let (mut change, mut best_change) = (0.0, 0.0);
    for attempt in 0..tries {
        let before = |stop: usize| trip[positions[stop].checked_sub(1).unwrap_or(count - 1)];
        // Three legs are cut, each known by the stop that it leads to, and joined the other way round.
        let first = random.below(count);
        let second = *random.pick(&nearest[before(first)]);
        let third = *random.pick(&nearest[before(second)]);
        let [a, b, c] = [first, second, third].map(|stop| positions[stop]);
        if u8::from(a < b) + u8::from(b < c) + u8::from(c < a) != 2 {
            continue;
        }
        let rejoined = |old: usize, new: usize| legs[before(old)][new] - legs[before(old)][old];
        let rise = rejoined(first, second) + rejoined(second, third) + rejoined(third, first);
        let temperature = heat * (1.0 - attempt as f64 / tries as f64);
        if rise > 10.0 * temperature || rise > -temperature * (1.0 - random.unit()).ln() {
            continue;
        }
        let mut cuts = [a, b, c].map(|cut| if cut == 0 { count } else { cut });
        cuts.sort_unstable();
        trip[cuts[0]..cuts[2]].rotate_left(cuts[1] - cuts[0]);
        (cuts[0]..cuts[2]).for_each(|position| positions[trip[position]] = position);
        change += rise;
        if change < best_change {
            best_change = change;
            best.clone_from(&trip);
        }
    }
    best
}

fn nearest_to(legs: &[f64], from: usize) -> Vec<usize> {
    let mut others: Vec<usize> = (0..legs.len()).filter(|&to| to != from).collect();
    others.sort_by(|&a, &b| legs[a].total_cmp(&legs[b]));
    others.truncate(NEAREST);
    others
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hidden_short_trip_is_found() {
        for seed in 0..10 {
            let random = &mut Random::new(seed);
            let mut hidden: Vec<usize> = (0..30).collect();
            random.shuffle(&mut hidden[1..]);
            let mut legs: Vec<Vec<f64>> = (0..30).map(|_| (0..30).map(|_| 1.0 + random.unit()).collect()).collect();
            (0..30).for_each(|at| legs[hidden[at]][hidden[(at + 1) % 30]] = 0.0);
            assert_eq!(shorten(&legs, 50_000, random), hidden);
        }
    }
}
