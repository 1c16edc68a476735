use super::tree::*;
use super::{Pattern, arbitrary_tree};

#[test]
fn any_tree_reads_back_from_its_text() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..30_000 {
        let pattern = Pattern::from_tree(arbitrary_tree::tree(&mut rng, 4));
        assert_eq!(Pattern::parse(pattern.text()).as_ref(), Ok(&pattern), "{pattern}");
        assert_eq!(Pattern::from_tree(pattern.tree().clone()), pattern);
    }
}

#[test]
fn printing_adds_nothing_to_a_plain_pattern() {
    for text in ["", "a|", "(?:ab)*?-é", r"(?i-s:[^a-c\d&&[:^word:]])\b{end}", r"\n\x00\x{301}"] {
        let tree = Pattern::parse(text).unwrap().tree().clone();
        assert_eq!(Pattern::from_tree(tree).text(), text);
    }
}

#[test]
fn a_nested_class_is_not_printed_as_a_posix_class() {
    let bracket = |items| Bracket { negated: false, set: ClassSet::Union(items) };
    let letters = ":word:".chars().map(|letter| ClassItem::Literal(Literal::plain(letter)));
    let inner = ClassItem::Bracket(bracket(letters.collect()));
    assert_eq!(Pattern::from_tree(Node::Bracket(bracket(vec![inner]))).text(), r"[[\x3Aword:]]");
}

#[test]
fn errors_name_cause_and_place() {
    let error = Pattern::parse("é\n(b").unwrap_err();
    assert_eq!(error.to_string(), r"unclosed group at character 3 of the pattern, near `é\n(b`");
    assert!(!error.is_limit());
}

#[test]
fn deep_nesting_is_refused_as_a_limit_in_one_line() {
    let groups = "(".repeat(50_000) + &")".repeat(50_000);
    let classes = "[".repeat(50_000) + "a" + &"]".repeat(50_000);
    for text in [groups, classes, "a".to_owned() + &"*".repeat(50_000)] {
        let error = Pattern::parse(&text).unwrap_err();
        assert!(error.is_limit() && error.to_string().len() < 120, "{error}");
    }
}

#[test]
fn each_of_very_many_groups_with_one_name_is_told_from_the_others() {
    let node = crate::dialect::Dialect::named("node").unwrap().with_all_constructs();
    let many = format!(r"(?:{})\k<n>", ["(?<n>a)"; 20_000].join("|"));
    let read = |text: &str| node.tree(&node.parse(text, "u").unwrap(), &Default::default());
    let mut pointed_at = Vec::new();
    read(&many).unwrap().walk(&mut |tree| {
        if let rederive_oracle::search::Tree::Reference(reference) = tree {
            pointed_at.extend(reference.groups.iter().copied());
        }
    });
    assert!(pointed_at.into_iter().eq(1..=20_000));
    for on_one_path in [many + "(?<n>b)", "(?<n>a|(?<n>b))".into()] {
        assert_eq!(read(&on_one_path).unwrap_err().to_string(), "two groups with one name");
    }
}
