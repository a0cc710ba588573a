//! Checks that the runtime asks only `text::platform` for what would panic in WebAssembly.

use std::path::Path;

const PANICKING: [&str; 6] =
    ["time::Instant", "SystemTime::now", "thread::", "process::id", "temp_dir", "split_paths"];

fn offences(path: &Path) -> Vec<String> {
    if path.ends_with("text/platform") {
        return Vec::new();
    } else if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| offences(&entry.unwrap().path())).collect();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let offends = |line: &&str| {
        let line = line.split("//").next().unwrap().replace("thread::panicking", "");
        PANICKING.iter().any(|name| line.contains(name))
            || line.contains("time::{") && line.contains("Instant")
    };
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    code.lines().filter(offends).map(|line| format!("{}: {line}", path.display())).collect()
}

#[test]
fn only_the_platform_module_asks_the_system() {
    assert_eq!(offences(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")), [""; 0]);
}
