//! The workloads of `workloads.pl`, for the `ascent` crate: the same rules on the same facts.

use ascent::{Dual, ascent_run};

fn pick(i: u64, k: u64, n: u64) -> u32 {
    ((i * 7919 + k * 104_729) * (i + k * 31 + 13) % 1_000_003 % n) as u32
}

fn graph(n: u64) -> impl Iterator<Item = (u32, u32)> {
    (0..n).flat_map(move |i| [1, 2].map(|k| (i as u32, pick(i, k, n))))
}

fn closure(n: u64) -> usize {
    let program = ascent_run! {
        relation edge(u32, u32) = graph(n).collect();
        relation path(u32, u32);
        path(x, y) <-- edge(x, y);
        path(x, z) <-- path(x, y), edge(y, z);
    };
    program.path.len()
}

fn same_generation(n: u64) -> usize {
    let program = ascent_run! {
        relation edge(u32, u32) = graph(n).collect();
        relation same(u32, u32);
        same(x, x) <-- edge(x, _);
        same(x, y) <-- edge(x, p), same(p, q), edge(y, q);
    };
    program.same.len()
}

fn chain(n: u64) -> usize {
    let links = |parity| (0..n as u32).filter(move |i| i % 2 == parity).map(|i| (i, i + 1)).collect();
    let program = ascent_run! {
        relation road(u32, u32) = links(0);
        relation rail(u32, u32) = links(1);
        relation reach(u32);
        reach(0);
        reach(y) <-- reach(x), road(x, y);
        reach(y) <-- reach(x), rail(x, y);
    };
    program.reach.len()
}

fn distances(n: u64) -> usize {
    let program = ascent_run! {
        relation edge(u32, u32) = graph(n).collect();
        lattice distance(u32, Dual<u32>);
        distance(0, Dual(0));
        distance(y, Dual(d + (x + y) % 9 + 1)) <-- distance(x, ?Dual(d)), edge(x, y);
    };
    program.distance.iter().map(|(_, distance)| distance.0 as usize).sum()
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let size = arguments.get(1).and_then(|size| size.parse().ok());
    let answer = match (arguments.first().map(String::as_str), size) {
        (Some("closure"), Some(n)) => closure(n),
        (Some("same_generation"), Some(n)) => same_generation(n),
        (Some("chain"), Some(n)) => chain(n),
        (Some("distances"), Some(n)) => distances(n),
        _ => return eprintln!("usage: hornc-datalog-peer closure|same_generation|chain|distances SIZE"),
    };
    println!("{answer}");
}
