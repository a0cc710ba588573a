//! What ten times the input costs: hornc's time and peak memory, and with `--rustc`, an optimising rustc's time.
//! Any other argument chooses the shapes whose names hold it.

use hornc_semantics::case::input;
use hornc_semantics::large::SHAPES;
use hornc_semantics::native::{Crate, Rustc};

/// The processor time of this process and its children, which other work on the machine disturbs little.
#[cfg(unix)]
fn clock() -> f64 {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;
    let usages = [UsageWho::RUSAGE_SELF, UsageWho::RUSAGE_CHILDREN].map(|who| getrusage(who).unwrap());
    usages.iter().map(|it| (it.user_time() + it.system_time()).num_microseconds() as f64 / 1e6).sum()
}

#[cfg(not(unix))]
fn clock() -> f64 {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_secs_f64()
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = clock();
    work();
    clock() - start
}

/// The best of as many runs as fit in a second.
fn least_seconds(work: impl Fn()) -> f64 {
    let start = clock();
    let again = std::iter::from_fn(|| (clock() - start < 1.0).then(|| seconds(&work)));
    again.fold(seconds(&work), f64::min)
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
                vec![least_seconds(compile), allocation_counter::measure(compile).bytes_max as f64 / 1e6];
            if flags.iter().any(|flag| flag == "--rustc") {
                let programs = Crate::write(std::slice::from_ref(&case));
                costs.push(seconds(|| programs.build(Rustc::Optimising).unwrap()));
                assert_eq!(programs.run(false, false), [case.expected]);
            }
            costs
        });
        let cell = |((small, large), digits): ((&f64, &f64), usize)| {
            format!(" {large:.digits$} (×{:.1}) |", large / small)
        };
        let cells = small.iter().zip(&large).zip([3, 0, 1]).map(cell);
        println!("| {} | {} |{}", shape.name, shape.size, cells.collect::<String>());
    }
}
