use super::*;

const GENERATING: [Target; 5] =
    [Target::Search, Target::Prove, Target::Laws, Target::References, Target::Matches];

fn noise(random: &mut fastrand::Rng) -> Vec<u8> {
    (0..random.usize(..300)).map(|_| random.u8(..)).collect()
}

#[test]
fn our_own_code_passes_the_generating_targets() {
    let random = &mut fastrand::Rng::with_seed(1);
    for target in GENERATING {
        for bytes in (0..60).map(|_| noise(random)).chain([vec![], vec![255; 300]]) {
            assert_eq!(target.trials(&bytes).err(), None, "{target:?} on {bytes:?}");
        }
    }
}

#[test]
fn inputs_reach_every_engine_that_is_linked_in() {
    let first = |byte| Target::Search.trials(&[byte]).unwrap()[0].engine;
    let reached: Vec<_> = (0..=255).map(first).collect();
    let families = crate::engine::builtin::NAMES.iter().filter(|&&name| name != "oracle");
    for engine in families.flat_map(|name| crate::engine::open(name).unwrap()) {
        assert!(reached.contains(&&*engine.info().name), "{}", engine.info().name);
    }
}

#[test]
fn a_change_at_the_end_of_an_input_leaves_its_patterns() {
    let random = &mut fastrand::Rng::with_seed(2);
    let mut changed = 0;
    for _ in 0..50 {
        let mut bytes: Vec<_> = (0..2000).map(|_| random.u8(..)).collect();
        let before = Target::Search.trials(&bytes).unwrap().remove(0).case;
        bytes[1995] ^= 0x80;
        let after = Target::Search.trials(&bytes).unwrap().remove(0).case;
        assert_eq!(before.patterns, after.patterns);
        changed += usize::from(before.searches != after.searches);
    }
    assert!(changed > 10, "{changed}");
}
