//! Small patterns in order of size, to stand for a placeholder.

/// How tightly a text holds together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Alternation,
    Concatenation,
    Repetition,
    Letter,
}

#[derive(Clone, Debug)]
pub(super) struct Value {
    pub(super) text: String,
    binding: Binding,
}

/// Every pattern over two letters, by its number of nodes.
pub(super) struct Values {
    /// How a group that does not capture begins.
    group: &'static str,
    quantifiers: Vec<&'static str>,
    wrappers: Vec<&'static str>,
    /// From size 1.
    by_size: Vec<Vec<Value>>,
}

impl Values {
    /// The patterns made of the constructs that `is_valid` takes.
    pub(super) fn new(is_valid: impl Fn(&str) -> bool) -> Self {
        let letter = |text: &str| Value { text: text.into(), binding: Binding::Letter };
        let empty = |text: &str| Value { text: text.into(), binding: Binding::Concatenation };
        let mut leaves = vec![letter("a"), letter("b")];
        leaves.extend(["", "^", "$", r"\b"].into_iter().filter(|text| is_valid(text)).map(empty));
        let has_perls = is_valid("(?:a)");
        let quantifiers = ["?", "*", "+", "??", "*?", "+?"].into_iter();
        let wrappers = ["(?=", "(?!", "(?<=", "(?>"].into_iter();
        Self {
            group: if has_perls { "(?:" } else { "(" },
            quantifiers: quantifiers.filter(|text| has_perls || text.len() == 1).collect(),
            wrappers: wrappers.filter(|open| is_valid(&format!("{open}a)"))).collect(),
            by_size: vec![leaves],
        }
    }

    /// The value as it can stand anywhere, also before a quantifier.
    pub(super) fn enclosed(&self, value: &Value) -> String {
        self.at_least(value, Binding::Letter)
    }

    /// Sizes are counted from 1, and must have been [reached](Self::grow).
    pub(super) fn of_size(&self, size: usize) -> &[Value] {
        &self.by_size[size - 1]
    }

    /// Makes the values of the next size.
    pub(super) fn grow(&mut self) {
        let (size, mut made) = (self.by_size.len() + 1, Vec::new());
        for body in self.of_size(size - 1) {
            for quantifier in &self.quantifiers {
                made.push(Value {
                    text: self.enclosed(body) + quantifier,
                    binding: Binding::Repetition,
                });
            }
            for open in &self.wrappers {
                made.push(Value {
                    text: format!("{open}{})", body.text),
                    binding: Binding::Concatenation,
                });
            }
        }
        for left_size in 1..size - 1 {
            for left in self.of_size(left_size) {
                for right in self.of_size(size - 1 - left_size) {
                    let binding = Binding::Concatenation;
                    if !left.text.is_empty() && !right.text.is_empty() {
                        let text = self.at_least(left, binding) + &self.at_least(right, binding);
                        made.push(Value { text, binding });
                    }
                    let text = format!("{}|{}", left.text, right.text);
                    made.push(Value { text, binding: Binding::Alternation });
                }
            }
        }
        self.by_size.push(made);
    }

    fn at_least(&self, value: &Value, binding: Binding) -> String {
        if value.binding >= binding {
            value.text.clone()
        } else {
            format!("{}{})", self.group, value.text)
        }
    }
}
