use super::*;

fn translate(dialect: &Dialect, text: &str) -> Result<Translation, Untranslatable> {
    dialect.translate(&Pattern::parse(text).unwrap(), &Options::default())
}

fn named(name: &str) -> Dialect {
    Dialect::named(name).unwrap()
}

#[cfg(feature = "rust-engines")]
#[test]
fn rust_calls_valid_exactly_what_regex_syntax_does() {
    let (mut rng, mut valid) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..20_000 {
        let pattern = Pattern::from_tree(crate::pattern::arbitrary_tree::tree(&mut rng, 2));
        let options = Options {
            case_insensitive: rng.u8(..8) == 0,
            unicode: rng.bool(),
            utf8: rng.bool(),
            line_terminator: [b'\n', b'\n', 0, 0xFF][rng.usize(..4)],
        };
        let theirs = regex_syntax::ParserBuilder::new()
            .case_insensitive(options.case_insensitive)
            .unicode(options.unicode)
            .utf8(options.utf8)
            .line_terminator(options.line_terminator)
            .build()
            .parse(pattern.text());
        let ours = Dialect::rust().translate(&pattern, &options);
        assert_eq!(ours.is_ok(), theirs.is_ok(), "{pattern} with {options:?}");
        valid += usize::from(ours.is_ok());
    }
    assert!((5_000..19_000).contains(&valid), "{valid}");
}

#[test]
fn a_word_edge_is_spelled_by_look_around_only_if_nothing_else_spells_it() {
    let dialect = named("fancy-regex").in_modes(&["oniguruma".to_owned()]).unwrap();
    let translation = translate(&dialect, r"(\<|\>|a)*").unwrap();
    assert_eq!(translation.text, r"(\b{start}|\b{end}|a)*");
    assert_eq!(translation.specified, Specified::Groups);
}

#[test]
fn each_engine_gets_its_own_spelling() {
    for (name, rust, text, flags) in [
        ("node", r"(?m)\A(?P<n>\x{1F600})\z", r"(?<![^])(?<n>\u{1F600})(?![^])", "m"),
        ("node", r"\pL\p{Greek}\%[a&]", r"\p{L}\p{sc=Greek}%[a&]", ""),
        ("python", r"a(?i)b|c\z", r"a(?i:b)|(?i:c\Z)", ""),
        ("python", r"(?U)a*b+?\v", r"a*?b+\v", ""),
        ("fancy-regex", r"(?x)[a b\ ]", r"(?x) [ab\ ]", ""),
        ("go", r"(?xU)a* \b{2}", r"(?U)a*(?:\b){2}", ""),
        ("perl", r"a*+[:a:]\<", r"(?:a*)+[\:a:](?<!\w)(?=\w)", ""),
        ("pcre2", r"\p{LC}\p{sc!=Greek}", r"\p{L&}\P{sc=Greek}", ""),
        ("java", r"[a-z--[:^lower:]]", r"[a-z&&[^\P{Lower}]]", ""),
        ("posix", r"(?i)(?:\d|[\]a\\])\z", r"([[:digit:]]|[[.].]a\])\'", "i"),
    ] {
        let translation = translate(&named(name), rust).unwrap();
        assert_eq!((&*translation.text, &*translation.flags), (text, flags), "{name}");
    }
}

#[test]
fn what_a_release_lacks_is_unsupported() {
    for (name, without, with, text) in [
        ("rust", "1.3.7", "1.3.8", "a|"),
        ("rust", "1.3.7", "1.3.8", "a|()"),
        ("fancy-regex", "0.12.0", "0.13.0", "[a&&b]"),
        ("fancy-regex", "0.16.2", "0.17.0", r"\b{start}"),
        ("fancy-regex", "0.17.0", "0.18.0", "(?R)$"),
        ("rust", "1.7.3", "1.8.0", "[a&&b]"),
        ("rust", "1.7.3", "1.8.0", "(?<n>a)"),
        ("rust", "1.7.3", "1.8.0", r"\%"),
        ("rust", "1.8.4", "1.9.0", "(?R)$"),
        ("rust", "1.8.4", "1.9.0", r"(?-u:\B)"),
        ("rust", "1.9.6", "1.10.0", r"\<"),
        ("rust", "1.10.6", "1.11.0", r"\p{Garay}"),
        ("perl", "5.36.0", "5.38.0", "a{70000}"),
        ("node", "v20.20.2", "v23.0.0", "a(?i:b)"),
    ] {
        let lacking = translate(&named(name).for_version(without), text);
        assert!(matches!(lacking, Err(Untranslatable::Unsupported(_))), "{text}");
        assert!(translate(&named(name).for_version(with), text).is_ok(), "{text}");
    }
    assert_eq!(Dialect::rust().for_version("1.13.2"), Dialect::rust());
    let pcre2 = named("pcre2").for_version("10.47").with_all_constructs();
    assert!(pcre2.tree(&pcre2.parse("(?<=a{256})", "").unwrap(), &Options::default()).is_ok());
    assert!(pcre2.parse(r"\x", "").is_err());
    assert!(named("pcre2").for_version("10.44").parse(r"\x", "").is_ok());
    for (version, is_invalid) in [("9 (libre2.so.9)", true), ("11 (libre2.so.11)", false)] {
        let re2 = named("re2").for_version(version);
        let read = re2.translate(&re2.parse_any("(?<a>)", "").unwrap(), &Options::default());
        assert_eq!(matches!(read.unwrap().validity, Validity::Invalid(_)), is_invalid);
    }
}

#[test]
fn posix_leaves_ranges_past_ascii_to_the_locale() {
    assert!(translate(&named("posix"), "[a-~é]").is_ok());
    assert!(matches!(translate(&named("posix"), "[a-é]"), Err(Untranslatable::Unsupported(_))));
}

#[test]
fn nested_counts_multiply_in_go() {
    assert!(translate(&named("go"), "(?:x{40}){25}").is_ok());
    assert!(translate(&named("go"), "(?:x{40}){26}").is_err());
}

#[test]
fn only_letters_that_the_versions_treat_differently_are_left_out() {
    let covers = |major, text: &str, haystack: &str| {
        let dialect = Dialect::rust().with_unicode_version(major, 0);
        dialect.covers(&translate(&dialect, text).unwrap(), haystack.as_bytes()).is_ok()
    };
    // U+1C89 is a letter since 16.0, U+0295 left Ll in 17.0, and U+1FD3 folds since 15.1.
    assert!(!covers(15, r"\w", "\u{1C89}") && covers(16, r"\w", "\u{1C89}"));
    assert!(covers(15, ".", "\u{1C89}") && covers(10, r"\w", "aé\u{295}"));
    assert!(!covers(17, r"\p{Ll}", "\u{295}") && covers(17, r"\pL", "\u{295}"));
    assert!(!covers(15, "(?i)\u{390}", "\u{1FD3}") && covers(15, "\u{390}", "\u{1FD3}"));
}

#[test]
fn less_is_compared_only_where_the_dialect_is_open() {
    for (name, text, specified) in [
        ("java", "(a)*(b)", Specified::Groups),
        ("java", "(?:^|a){2}b", Specified::Groups),
        ("java", "(?:|a){2}b", Specified::Groups),
        ("posix", "(a)", Specified::Groups),
        ("perl", "(?:(a)|b)*", Specified::Spans),
    ] {
        assert_eq!(translate(&named(name), text).unwrap().specified, specified, "{name} {text}");
    }
}

/// The tree without the lists and groups that only spell it.
fn flat(tree: &Tree) -> String {
    match tree {
        Tree::Concat(parts) => parts.iter().map(flat).collect(),
        Tree::Alt(parts) => format!("({})", parts.iter().map(flat).collect::<Vec<_>>().join("|")),
        _ if tree.children().next().is_none() => format!("{tree:?}"),
        _ => {
            let head = match tree {
                Tree::Repeat(_, repeat) => format!("{repeat:?}"),
                Tree::Capture(number, _) => number.to_string(),
                Tree::Look(look) => format!("{:?}{}", look.behind, look.negated),
                Tree::Conditional(it) => format!("{:?}", it.condition).chars().take(9).collect(),
                _ => "atomic".into(),
            };
            format!("{head}<{}>", tree.children().map(flat).collect::<Vec<_>>().join(","))
        }
    }
}

#[test]
fn every_dialect_reads_its_own_spelling_back_with_the_same_meaning() {
    let mut rng = fastrand::Rng::with_seed(4);
    let options = Options::default();
    for name in Dialect::names().filter(|&name| name != "posix") {
        let plain = named(name).with_all_constructs();
        let modes =
            plain.modes().into_iter().filter_map(|mode| plain.in_modes(&[mode.into()]).ok());
        for dialect in modes.filter(|it| it.syntax() != plain.syntax()).chain([plain.clone()]) {
            let mut spelled = 0;
            for _ in 0..1500 {
                let pattern =
                    Pattern::from_tree(crate::pattern::arbitrary_tree::extended(&mut rng, 3));
                let Ok(sent) = dialect.translate(&pattern, &options) else { continue };
                let about = format!("{dialect:?}: {pattern} as {} /{}", sent.text, sent.flags);
                let typed = dialect.parse_spelling(&sent.text, &sent.flags).expect(&about);
                // Where these are spelled by look-around, the tree is another.
                if !["\\>", "\\<", "\\b{", "\\z", "(?#"]
                    .iter()
                    .any(|it| pattern.text().contains(it))
                {
                    let again = dialect.translate(&typed, &options).expect(&about);
                    assert_eq!(
                        (flat(&again.meaning), again.text),
                        (flat(&sent.meaning), sent.text),
                        "{about}"
                    );
                    spelled += 1;
                }
            }
            assert!(spelled > 150, "{dialect:?}: {spelled}");
        }
    }
}

#[test]
fn what_an_engine_refuses_or_leaves_open_is_unsupported() {
    for (name, refused, taken) in [
        ("pcre2", r"((?<!\1))", r"(a)(?<!\1)"),
        ("pcre2", r"a(?<!(?R))", r"(a)(?<!(?1))"),
        ("pcre2", r"(a)(?<!\1)(?|b)", r"(a)\1(?|b)"),
        ("pcre2", r"((?<!a)*)(?<!\1)", r"((?!a)*)(?<!\1)"),
        ("pcre2", r"((?<!())*)(?<!\1)", r"((?<!())*)\1"),
        ("pcre2", r"(?<=a{256}|b?)", r"(?<=a{256}|b)"),
        ("pcre2", r"(?<=a{65535}b)", r"(?<=a{65535})"),
        ("perl", r"(?<=a{256})", r"(?<=a{255})"),
        ("java", r"(?<=b(?:a)+)", r"(?<=ba+)"),
        ("java", r"(?<=ba+?)", r"(?<=b?a*)"),
        ("java", r"(?<=a+b{2})", r"(?<=a+(?=b{2}))"),
        ("perl", r"(?|(a)|(b))(?1)", r"(?|(a)|b)(?1)"),
        ("perl", r"(?:a\G){0}a", r"(?:a){0}\Ga"),
        ("oniguruma", r"(?<n>a\g<0>?)", r"(a\g<0>?)"),
        ("oniguruma", r"(?<n>a)\k<n>(?<n>)", r"(?<n>a)(?<n>)\k<n>"),
        ("ruby", r"(?<!(?:a|bc){0})", r"(?<!(?:a|b){0})"),
        ("oniguruma", r"(?i)(a)(?<!\1)", r"(a)(?<!\1)"),
        ("ruby", r"(?i)(?<![aß])", r"(?i)(?![aß])"),
        ("python-regex", r"(?|()|(\1))", r"(?|()|())\1"),
        ("python-regex", r"(?(?!(a))b)", r"(?(?=(a))b)"),
    ] {
        let dialect = named(name).for_version("9999.0").with_all_constructs();
        let takes =
            |text| dialect.tree(&dialect.parse(text, "").unwrap(), &Options::default()).is_ok();
        assert!(!takes(refused) && takes(taken), "{name}: {refused}");
    }
}

#[test]
fn named_classes_hold_what_each_release_documents() {
    for (name, version, class, letter, holds) in [
        ("perl", "5.36", "[[:print:]]", '\u{2029}', false),
        ("ruby", "3.1", "[[:print:]]", '\u{2028}', false),
        ("oniguruma", "6.9.8", "[[:print:]]", '\u{3000}', true),
        ("oniguruma", "6.9.8", "[[:punct:]]", '€', false),
        ("oniguruma", "6.9.10", "[[:punct:]]", '€', true),
        ("pcre2-ucp", "10.42", "[[:print:]]", '\u{180E}', false),
        ("pcre2-ucp", "10.42", "(?i)[[:upper:]]", 'a', false),
        ("pcre2-ucp", "10.45", "(?i)[[:upper:]]", 'a', true),
        ("perl", "5.36", r"(?i)\p{Lt}", 'a', true),
        ("perl", "5.36", r"(?i)\p{Lt}", 'ª', false),
        ("ruby", "3.1", "[[:word:]]", '\u{200D}', false),
        ("ruby", "4.0", "[[:word:]]", '\u{200D}', true),
    ] {
        let dialect = named(name).for_version(version);
        let meaning = dialect.expression(&class.parse().unwrap(), &Options::default()).unwrap();
        let is_match = rederive_oracle::naive::matches(&meaning, letter.to_string().as_bytes());
        assert_eq!(is_match, holds, "{name} {version}: {class}");
    }
}

#[test]
fn a_pattern_as_a_condition_sets_its_groups_once() {
    use rederive_oracle::search::{Input, Matcher, Searcher, Span};

    let dialect = named("fancy-regex").with_all_constructs();
    let pattern = dialect.parse("(?(((?(1)a|b)))c)", "").unwrap();
    let trees = [dialect.tree(&pattern, &Options::default()).unwrap()];
    let mut searcher = Searcher::of_trees(&trees, dialect.rules(), Default::default()).unwrap();
    assert_eq!(searcher.find(&Input::new("bc")).unwrap().unwrap().span, Span::new(0, 2));
}

/// The span of the first match of `text`, which is in the dialect's own syntax.
fn first_match(dialect: &Dialect, text: &str, haystack: &str) -> Option<(usize, usize)> {
    use rederive_oracle::search::{Input, Matcher, Searcher};

    let trees = [dialect.tree(&dialect.parse(text, "").unwrap(), &Options::default()).unwrap()];
    let mut searcher = Searcher::of_trees(&trees, dialect.rules(), Default::default()).unwrap();
    searcher.find(&Input::new(haystack)).unwrap().map(|it| (it.span.start, it.span.end))
}

#[test]
fn fancy_regex_is_read_as_each_release_and_mode_documents() {
    let read = |version: &str, modes: &[String]| {
        named("fancy-regex").for_version(version).with_all_constructs().in_modes(modes).unwrap()
    };
    let oniguruma = ["oniguruma".to_owned()];
    for (text, haystack, usual, changed) in [
        ("(?x)a{1, 2}", "aa{1,2}", Some((0, 2)), Some((1, 7))),
        ("a{1(?#c),2}", "aa", Some((0, 2)), None),
        ("a(?i)b|c", "aC", Some((1, 2)), Some((0, 2))),
        ("(?x)a* ?", "aa", Some((0, 0)), Some((0, 2))),
    ] {
        for dialect in [read("0.21.0", &[]), read("0.21.0", &oniguruma), read("0.22.0", &[])] {
            assert_eq!(first_match(&dialect, text, haystack), usual, "{dialect:?}: {text}");
        }
        assert_eq!(first_match(&read("0.22.0", &oniguruma), text, haystack), changed, "{text}");
    }
    let newest = read("0.22.0", &oniguruma);
    assert_eq!(first_match(&newest, r"\101", "A"), Some((0, 1)));
    assert!(newest.parse("a*?+", "").is_err() && newest.parse(r"\400", "").is_err());
    assert_eq!(translate(&newest, "a*+").unwrap().text, "(?:a*)+");
    assert_eq!(translate(&named("fancy-regex"), "a{1, 2}").unwrap().text, "a{1,2}");
}

#[test]
fn a_file_may_still_name_a_value_that_no_built_in_dialect_has() {
    let with = |base: &str, line: &str| {
        Dialect::from_toml(&format!("format = 1\nname = 'x'\nbase = '{base}'\n[meaning]\n{line}"))
            .unwrap()
    };
    for (base, line, text, haystack) in [
        ("python", "possessive = 'each-iteration'", "(?:a|ab){2}+", "aba"),
        ("python", "reference-folding = 'lowercase'", r"(?i)(s)\1", "sſ"),
    ] {
        assert_eq!(first_match(&with(base, ""), text, haystack), Some((0, 3)), "{text}");
        assert_eq!(first_match(&with(base, line), text, haystack), None, "{text}");
    }
    let old = with("java", "empty-loop = 'java'\nlook-behind-width = 'bounded'");
    assert_eq!(translate(&old, "(?:^|a){2}b").unwrap().specified, Specified::Existence);
    assert!(old.tree(&old.parse("(?<=a+)", "").unwrap(), &Options::default()).is_err());
}

/// The keys of a dialect file that make a choice and do not say where it comes from.
fn unnoted(key: &str, value: &toml::Value) -> Vec<String> {
    use toml::Value::{Array, Table};
    // These say what the file is about, or how a runner is spoken to.
    const FREE: &str =
        "format name about base-version base-modes since before mode excludes flags-apart";
    let names_place = |source: &toml::Value| {
        source.as_str().and_then(|it| it.split_once(", \"")).is_some_and(|it| it.1.contains('"'))
    };
    match value {
        Table(table) => match (table.get("source"), table.contains_key("observed")) {
            (Some(Array(all)), _) if all.iter().all(names_place) => Vec::new(),
            (Some(one), _) if names_place(one) => Vec::new(),
            (None, true) => Vec::new(),
            _ => table.iter().flat_map(|(key, value)| unnoted(key, value)).collect(),
        },
        _ if FREE.split(' ').any(|it| it == key) => Vec::new(),
        Array(items) => items.iter().flat_map(|item| unnoted(key, item)).collect(),
        _ => vec![format!("{key} = {value}")],
    }
}

#[test]
fn every_choice_of_a_built_in_dialect_names_its_source_or_is_marked_as_observed() {
    let unnoted = |text: &str| unnoted("", &toml::from_str(text).unwrap());
    for file::BuiltIn { name, text, .. } in file::BUILT_IN.iter() {
        assert_eq!(unnoted(text), [""; 0], "{name}");
    }
    for text in [
        "word = 'ascii'",
        "word = { value = 'ascii', source = 'somewhere' }",
        "forms = [{ value = ['*?'], observed = 'so' }, '*+']",
    ] {
        assert_ne!(unnoted(text), [""; 0], "{text}");
    }
}

/// The forms that only allow a text, and those that only the parser knows, are among these.
#[test]
fn no_text_is_sent_in_a_spelling_that_its_dialect_lacks() {
    use crate::pattern::syntax::Form;

    let (mut rng, options) = (fastrand::Rng::with_seed(5), Options::default());
    let mut draw = || match rng.bool() {
        true => Pattern::from_tree(crate::pattern::arbitrary_tree::extended(&mut rng, 2)),
        false => Pattern::from_tree(crate::pattern::arbitrary_tree::tree(&mut rng, 2)),
    };
    let patterns: Vec<_> = (0..150).map(|_| draw()).collect();
    for base in ["rust", "pcre2", "posix", "java"].map(named) {
        let narrowed = Form::ALL.iter().filter(|&&form| base.syntax().has(form)).map(|form| {
            let item = toml::Value::from(format!("-{}", form.name()));
            base.clone().with_all_constructs().amended(&format!("syntax.forms = [{item}]")).unwrap()
        });
        for dialect in narrowed.chain([base.clone().with_all_constructs()]) {
            let sent = patterns.iter().filter_map(|it| dialect.spelling(it, &options).ok());
            for (text, _) in sent {
                assert!(Pattern::tree_in(&text, dialect.syntax()).is_ok(), "{dialect:?}: {text}");
            }
        }
    }
}

#[test]
fn a_class_with_no_escapes_and_no_collating_elements_gets_its_members_by_place() {
    let dialect = named("posix").amended("syntax.forms = ['-[[.a.]]']").unwrap();
    for (rust, sent) in [(r"[\-a\]]", "[]a-]"), (r"[\^\[.]", "[.[^]"), (r"[^\^]", "[^^]")] {
        assert_eq!(translate(&dialect, rust).unwrap().text, sent);
    }
    assert!(translate(&dialect, r"[\^]").is_err() && translate(&dialect, r"[\--\]]").is_err());
}

#[test]
fn a_script_is_sent_only_to_an_engine_whose_unicode_has_it() {
    let takes =
        |major, text| translate(&named("pcre2").with_unicode_version(major, 0), text).is_ok();
    assert!(!takes(7, r"\p{Ahom}") && !takes(7, r"[\P{scx=Ahom}]") && takes(8, r"\p{Ahom}"));
    assert!(takes(5, r"\p{Greek}") && takes(5, r"\pL"));
}

#[test]
fn a_first_flag_overrules_the_option_where_flags_stand_beside_the_pattern() {
    let options = Options { case_insensitive: true, ..Options::default() };
    for name in ["python", "ruby", "oniguruma", "node"] {
        let dialect = Dialect::named(name).unwrap();
        let spelling = |text: &str| dialect.spelling(&text.parse().unwrap(), &options).unwrap();
        assert_eq!(spelling("(?-i)a"), ("a".into(), String::new()), "{name}");
        assert_eq!(spelling("a"), ("a".into(), "i".into()), "{name}");
    }
}
