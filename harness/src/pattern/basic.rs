//! POSIX's basic syntax, as another spelling of the extended one.

use super::syntax::{Form, Syntax};

/// One escape, one class in brackets, or one other character.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let len = match first {
            '\\' => 1 + text[1..].chars().next().map_or(0, char::len_utf8),
            '[' => bracket_len(text),
            _ => first.len_utf8(),
        };
        tokens.extend(text.get(..len));
        text = &text[len..];
    }
    tokens
}

/// All of `text` if the class is not closed.
fn bracket_len(text: &str) -> usize {
    let members = text[1..].strip_prefix('^').unwrap_or(&text[1..]);
    let mut rest = members.strip_prefix(']').unwrap_or(members);
    while let Some(at) = rest.find(['[', ']']) {
        let (is_end, after) = (rest[at..].starts_with(']'), &rest[at + 1..]);
        if is_end {
            return text.len() - after.len();
        }
        let name = after.chars().next().filter(|mark| ":.=".contains(*mark));
        let past_name = name.and_then(|mark| Some(after[1..].split_once(&format!("{mark}]"))?.1));
        rest = past_name.unwrap_or(after);
    }
    text.len()
}

/// The signs that are operators only after a backslash.
fn operators(syntax: &Syntax) -> &'static str {
    if syntax.has(Form::BasicOperators) { "(){}|+?" } else { "(){}" }
}

pub(super) fn to_extended(text: &str, syntax: &Syntax) -> String {
    let (tokens, mut out) = (tokens(text), Vec::<String>::new());
    let is_operator = |token: &str| {
        token.strip_prefix('\\').is_some_and(|it| it.len() == 1 && operators(syntax).contains(it))
    };
    for (index, &token) in tokens.iter().enumerate() {
        let before = out.last().map_or("(", String::as_str);
        let after = tokens.get(index + 1).copied().unwrap_or(r"\)");
        let is_literal = match token {
            "^" => !matches!(before, "(" | "|"),
            "$" => !(is_operator(after) && matches!(after, r"\)" | r"\|")),
            "*" => matches!(before, "(" | "|" | "^"),
            _ => matches!(token, "(" | ")" | "{" | "}" | "|" | "+" | "?"),
        };
        out.push(match is_literal {
            true => format!(r"\{token}"),
            false => token[usize::from(is_operator(token))..].to_owned(),
        });
    }
    out.concat()
}

/// The error names what the basic syntax cannot say.
pub(super) fn from_extended(text: &str, syntax: &Syntax) -> Result<String, &'static str> {
    let (tokens, mut out, mut in_count) = (tokens(text), String::new(), false);
    for (index, &token) in tokens.iter().enumerate() {
        let before = index.checked_sub(1).map_or("(", |before| tokens[before]);
        let after = tokens.get(index + 1).copied().unwrap_or(")");
        let is_operator = token != "}" || in_count;
        in_count = token == "{" || (in_count && token != "}");
        match token {
            "^" if !matches!(before, "(" | "|") => return Err("`^` inside a branch"),
            "$" if !matches!(after, ")" | "|") => return Err("`$` inside a branch"),
            _ if token.len() == 1 && is_operator && operators(syntax).contains(token) => {
                out.extend(["\\", token]);
            }
            "+" => out += r"\{1,\}",
            "?" => out += r"\{0,1\}",
            "|" => return Err("an alternation"),
            r"\(" | r"\)" | r"\{" | r"\}" | r"\|" | r"\+" | r"\?" => out += &token[1..],
            _ => out += token,
        }
    }
    Ok(out)
}

#[cfg(test)]
mod tests {
    use crate::case::Options;
    use crate::dialect::Dialect;
    use crate::pattern::Pattern;

    fn basic(name: &str) -> Dialect {
        Dialect::named(name).unwrap().with_all_constructs().in_modes(&["basic".into()]).unwrap()
    }

    #[test]
    fn signs_change_places_with_their_escapes_and_anchors_hold_only_at_the_edges() {
        let extended = Dialect::named("posix").unwrap();
        for (text, same) in [
            (r"\(a\|b\)\{1,2\}(+)", r"(a|b){1,2}\(\+\)"),
            (r"*a^$b$", r"\*a\^\$b$"),
            (r"^*\(^*$\)[\(][]|[:alpha:](]", r"^\*(^\*$)[\(][]|[:alpha:](]"),
        ] {
            let (read, meant) = (basic("posix").parse(text, ""), extended.parse(same, ""));
            assert_eq!(read.unwrap().tree(), meant.unwrap().tree(), "{text}");
        }
    }

    #[test]
    fn without_gnu_s_operators_a_loop_is_a_count_and_a_branch_cannot_be_written() {
        let spelled = |name, text| {
            basic(name).spelling(&Pattern::parse(text).unwrap(), &Options::default()).map(|it| it.0)
        };
        assert_eq!(spelled("posix", r"(a+)\+|\}").unwrap(), r"\(a\+\)+\|}");
        assert_eq!(spelled("tre", "(a+)b?").unwrap(), r"\(a\{1,\}\)b\{0,1\}");
        assert!(spelled("tre", "a|b").is_err() && spelled("posix", "a^").is_err());
    }
}
