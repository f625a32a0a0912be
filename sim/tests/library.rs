//! The built-in algorithms: each is correct everywhere, and its checks catch it when it is broken.

use contend::{BuiltIn, Scenario, ScenarioBuilder};

use crate::support::{Folder, kinds};

pub const ALGORITHMS: [&str; 24] = [
    "cas-counter",
    "add-counter",
    "wave-counter",
    "float-add",
    "histogram",
    "tas-lock",
    "exch-lock",
    "ttas-lock",
    "backoff-lock",
    "ticket-lock",
    "mcs-lock",
    "rw-lock",
    "semaphore",
    "shared-lock",
    "striped-locks",
    "grid-barrier",
    "treiber-stack",
    "ms-queue",
    "ring-queue",
    "hash-table",
    "claim-slots",
    "union-find",
    "pixel-lists",
    "visibility-buffer",
];

/// Few enough threads to be quick, and enough to collide.
pub fn small(name: &str, scenario: ScenarioBuilder) -> ScenarioBuilder {
    match name {
        "pixel-lists" => scenario.set("WIDTH", 9).set("HEIGHT", 5),
        "hash-table" => scenario.set("GROUPS", 3).set("SLOTS", 256),
        "histogram" => scenario.set("GROUPS", 3).set("ITERATIONS", 2).set("THREADS", 64),
        "claim-slots" => scenario.set("GROUPS", 3).set("SLOTS", 16),
        "ring-queue" => scenario.set("GROUPS", 3).set("CAPACITY", 16).set("ITERATIONS", 2),
        "union-find" => scenario.set("GROUPS", 3).set("CLASSES", 2),
        "striped-locks" => scenario.set("GROUPS", 3).set("STRIPES", 8).set("ITERATIONS", 2),
        _ => scenario.set("GROUPS", 3).set("ITERATIONS", 2),
    }
}

/// A copy of a built-in scenario, with its shader changed.
pub fn altered(name: &str, folder: &Folder, change: impl FnOnce(&str) -> String) -> ScenarioBuilder {
    for (file, text) in BuiltIn::named(name).unwrap().files {
        folder.write(&file, text);
    }
    let shader = folder.read(&format!("{name}.hlsl"));
    let changed = change(&shader);
    assert_ne!(changed, shader, "{name}");
    folder.write(&format!("{name}.hlsl"), changed);
    small(name, Scenario::open(folder.path(&format!("{name}.toml"))))
}

#[test]
fn every_algorithm_passes_its_checks_on_every_gpu_with_no_warning() {
    assert_eq!(BuiltIn::gpus().len(), 13);
    for name in ALGORITHMS.into_iter().chain(["cas-listing"]) {
        for gpu in BuiltIn::gpus() {
            let scenario = small(name, Scenario::open(name)).gpu(&gpu.name).load().unwrap();
            assert!(scenario.warnings().is_empty(), "{}", scenario.warnings()[0]);
            let report = scenario.simulate().unwrap();
            assert!(report.findings.is_empty() && !report.checks.is_empty(), "{}", report.summary());
            assert!(report.operations.values().all(|operation| operation.count > 0) && !report.operations.is_empty());
        }
    }
}

#[test]
fn the_other_settings_pass_too() {
    for (name, settings) in [
        ("float-add", &[("EXCHANGE", "1")][..]),
        ("float-add", &[("NATIVE", "1")]),
        ("visibility-buffer", &[("PEEK", "1"), ("PIXELS", "7")]),
        ("histogram", &[("METHOD", "SHARED"), ("BINS", "1000")]),
        ("histogram", &[("METHOD", "WAVE"), ("SKEW", "1.5")]),
        ("striped-locks", &[("SKEW", "1.2"), ("INSIDE", "50"), ("OUTSIDE", "200")]),
        ("mcs-lock", &[("THREADS", "40"), ("LANES", "9")]),
        ("treiber-stack", &[("THREADS", "1"), ("LANES", "32")]),
        ("treiber-stack", &[("WIDE", "1")]),
        ("semaphore", &[("PERMITS", "32"), ("LANES", "32")]),
        ("ring-queue", &[("CAPACITY", "2")]),
    ] {
        let scenario =
            settings.iter().fold(small(name, Scenario::open(name)), |scenario, (key, value)| scenario.set(key, value));
        let report = scenario.gpu("gcn").load().unwrap().simulate().unwrap();
        assert!(report.passed(), "{}", report.summary());
    }
}

#[test]
fn the_checks_catch_a_dropped_lock_or_a_dropped_comparison() {
    for (name, right, wrong) in [
        ("cas-counter", "while (seen != guess)", "while (false)"),
        (
            "add-counter",
            "counter.InterlockedAdd(0, 1, before);",
            "before = counter.Load(0); counter.Store(0, before + 1);",
        ),
        ("wave-counter", " + WavePrefixCountBits(true)", ""),
        ("float-add", "while (seen != guess)", "while (false)"),
        ("histogram", "InterlockedAdd(bins[bin], 1)", "bins[bin] += 1"),
        ("tas-lock", "return held == 0", "return true"),
        ("exch-lock", "return held == 0", "return true"),
        ("ttas-lock", "return held == 0", "return true"),
        ("backoff-lock", "return held == 0", "return true"),
        ("ticket-lock", "lock.Load(SERVING) == ticket", "true"),
        ("mcs-lock", "!must_wait ||", "true ||"),
        ("rw-lock", "if (try_lock(share))", "if (true)"),
        ("semaphore", "return (before >> permit & 1) == 0", "return true"),
        ("shared-lock", "return held == 0", "return true"),
        ("striped-locks", "return held == 0", "return true"),
        ("grid-barrier", "grid_barrier(index, i);", "if (id.x < THREADS) CONTEND_SLEEP(9000);"),
        ("treiber-stack", "while (seen != top)", "while (false)"),
        ("ms-queue", "if (next != 0) ends.InterlockedCompareExchange(HEAD, first, next, seen);", ""),
        ("ring-queue", "turns.Load(4 * slot) == ticket + sent", "true"),
        ("hash-table", "found == 0 || found == key", "true"),
        (
            "claim-slots",
            "InterlockedCompareStore(owners[slot], 0, me + 1)",
            "CONTEND_SLEEP(1000 * group.x); owners[slot] = me + 1",
        ),
        ("visibility-buffer", "InterlockedMax(visible[pixel], entry)", "visible[pixel] = entry"),
        ("union-find", "if (before == b) break", "break"),
        (
            "pixel-lists",
            "Fragment fragment = { 0, layer };\n    InterlockedExchange(heads[uint2(position.xy)], slot + 1, fragment.next)",
            "Fragment fragment = { heads[uint2(position.xy)], layer }; heads[uint2(position.xy)] = slot + 1",
        ),
    ] {
        let folder = Folder::new();
        let report = altered(name, &folder, |shader| leaving_at_once(shader).replace(right, wrong))
            .load()
            .unwrap()
            .simulate()
            .unwrap();
        assert!(kinds(&report).contains(&"check_failed"), "{}", report.summary());
    }
}

/// A loop that ends on its release's result would go round again in a lock that is broken.
fn leaving_at_once(shader: &str) -> String {
    ["unlock()", "held != 0", "before != 0", "served >= ticket"].iter().fold(shader.to_owned(), |text, test| {
        text.replace(&format!("done = {test};"), &format!("{test}; done = true;"))
    })
}

#[test]
fn sums_do_not_wrap_and_what_would_is_refused_by_name() {
    let many = Scenario::open("add-counter").set("GROUPS", 1).set("THREADS", 32).set("ITERATIONS", 20_000);
    assert!(many.load().unwrap().simulate().unwrap().passed());
    for (name, iterations) in [("add-counter", 1 << 20), ("float-add", 1 << 15)] {
        let error = Scenario::open(name).set("ITERATIONS", iterations).load().unwrap_err();
        assert!(error.to_string().contains("CONTENDERS * ITERATIONS must be"), "{error}");
    }
}

#[test]
fn threads_of_the_linked_queue_take_one_anothers_items() {
    let report = Scenario::open("ms-queue").set("GROUPS", 4).dump("taken").load().unwrap().simulate().unwrap();
    let (contenders, iterations) = (32, 4);
    let is_own = |&(item, &node): &(usize, &u32)| {
        node > contenders && (node - contenders - 1) as usize / iterations == item / iterations
    };
    assert!(report.buffers["taken"].iter().enumerate().filter(is_own).count() < 16);
}
