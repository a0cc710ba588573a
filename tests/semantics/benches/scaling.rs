//! What ten times the input costs: hornc's time and peak memory, and with `--rustc`, an optimising rustc's time.
//! Any other argument chooses the shapes whose names hold it.

use std::time::Instant;

use hornc_semantics::case::input;
use hornc_semantics::large::SHAPES;
use hornc_semantics::native::{Crate, Rustc};

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn main() {
    let (flags, words): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|it| it.starts_with("--"));
    println!("| Input | Size | hornc, s | MB | rustc, s |\n| --- | --- | --- | --- | --- |");
    for shape in SHAPES.iter().filter(|shape| words.iter().all(|word| shape.name.contains(word))) {
        let [small, large] = [shape.size / 10, shape.size].map(|size| {
            let case = shape.case(size);
            let compile = || drop(hornc::compile(&input(&case.text), &case.options).code.unwrap().files());
            let mut costs =
                vec![seconds(compile), allocation_counter::measure(compile).bytes_max as f64 / 1e6];
            if flags.iter().any(|flag| flag == "--rustc") {
                let programs = Crate::write(std::slice::from_ref(&case));
                costs.push(seconds(|| programs.build(Rustc::Optimising).unwrap()));
                assert_eq!(programs.run(false, false), [case.expected]);
            }
            costs
        });
        let cells =
            small.iter().zip(&large).map(|(small, large)| format!(" {large:.2} (×{:.1}) |", large / small));
        println!("| {} | {} |{}", shape.name, shape.size, cells.collect::<String>());
    }
}
