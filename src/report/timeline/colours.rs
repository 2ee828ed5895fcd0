//! One colour for each product.

use index_vec::{IndexVec, index_vec};

use crate::plant::ProductId;
use crate::report::digest::Digest;

/// The first five are lighter shades of Okabe and Ito's, which colour-blind readers tell apart.
/// None is red, which marks what is late.
const PALETTE: [u32; 20] = [
    0x7cc0ee, 0xf2b84b, 0x5cc4a1, 0xd9a0c8, 0xefe36a, 0x2f74b5, 0xc9ab86, 0xa5a3ec, 0xb5d96f, 0x1f7f63, //
    0xf5b899, 0x93508a, 0x86dde3, 0x96671a, 0x5a58b5, 0xc470b4, 0x617a1f, 0xdd9440, 0x1d7883, 0x5fae5a,
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Colour(pub usize);

impl Colour {
    pub const COUNT: usize = PALETTE.len();

    fn channels(self) -> [u32; 3] {
        [16, 8, 0].map(|shift| PALETTE[self.0] >> shift & 0xff)
    }

    pub fn rgb(self) -> u32 {
        PALETTE[self.0]
    }

    pub fn hex(self) -> String {
        format!("#{:06x}", PALETTE[self.0])
    }

    /// Whether text on it must be white.
    pub fn is_dark(self) -> bool {
        let [red, green, blue] = self.channels();
        3 * red + 6 * green + blue < 1300
    }

    /// Of text on it.
    pub fn ink(self) -> &'static str {
        if self.is_dark() { "#fff" } else { "#14202b" }
    }

    /// The nearest in a terminal's cube of 216.
    pub fn terminal(self) -> u32 {
        let [red, green, blue] = self.channels().map(|level| level.saturating_sub(35) / 40);
        16 + 36 * red + 6 * green + blue
    }
}

/// In the plant's order, so that a product keeps its colour from plan to plan. Where colours must repeat,
/// a product avoids those of the products that run next to it.
pub fn assign(digest: &Digest) -> IndexVec<ProductId, Colour> {
    let Digest { plant, schedule, .. } = digest;
    let mut earlier_neighbours: IndexVec<ProductId, Vec<ProductId>> = index_vec![Vec::new(); plant.products.len()];
    for pair in plant.machines.indices().flat_map(|machine| schedule.visits(machine).windows(2)) {
        let [a, b] = [pair[0], pair[1]].map(|visit| plant.techs[digest.run(visit.run).tech].product);
        earlier_neighbours[a.max(b)].extend((a != b).then_some(a.min(b)));
    }
    let mut colours: IndexVec<ProductId, Colour> = IndexVec::new();
    let mut turn = 0;
    for (product, neighbours) in plant.products.iter().zip(&earlier_neighbours) {
        let mut choices = (turn..turn + Colour::COUNT).map(|choice| Colour(choice % Colour::COUNT));
        let free = choices.find(|&colour| neighbours.iter().all(|&neighbour| colours[neighbour] != colour));
        colours.push(free.unwrap_or(Colour(turn % Colour::COUNT)));
        turn += usize::from(!product.orders.is_empty());
    }
    colours
}
