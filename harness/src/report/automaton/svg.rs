//! An automaton as an SVG picture, with a key to its states.

use rederive_oracle::Undecided;

use super::layout::{Extent, Layout, Link, Slot};
use super::{Diagram, clipped};
use crate::escape;

const MOST_STATES: usize = 100;
const MOST_EDGES: usize = 300;
const LONGEST_LABEL: usize = 28;
const LONGEST_LINE: usize = 100;

const RADIUS: f64 = 16.0;
const LINE_HEIGHT: f64 = 17.0;
const LOOP_HEIGHT: f64 = 24.0;
const ARROW_LENGTH: f64 = 8.0;
const MARGIN: f64 = 14.0;
/// The room on the left for the arrow into the start.
const ENTRANCE: f64 = 26.0;
const INK: &str = "#1f2328";
const WIRE: &str = "#59636e";

type Point = (f64, f64);

impl Diagram {
    /// States from which nothing is accepted are left out.
    pub(crate) fn svg(&self) -> Result<String, Undecided> {
        let drawn = self.drawn();
        let numbers: Vec<_> = (0..drawn.len()).filter(|&state| drawn[state]).collect();
        allow(numbers.len(), MOST_STATES, "states in one picture")?;
        let (mut loops, mut links, mut labels) = (vec![Vec::new(); numbers.len()], vec![], vec![]);
        for (from, &number) in numbers.iter().enumerate() {
            for edge in &self.states[number].edges {
                match numbers.binary_search(&edge.to) {
                    Ok(to) if to == from => loops[from].push(edge.label.as_str()),
                    Ok(to) => {
                        links.push(Link { from, to, label: label_extent(&edge.label) });
                        labels.push(edge.label.as_str());
                    }
                    Err(_) => {}
                }
            }
        }
        allow(links.len(), MOST_EDGES, "edges in one picture")?;
        let loops: Vec<_> = loops.iter().map(|labels| labels.join(", ")).collect();
        let extents: Vec<_> = loops.iter().map(|label| state_extent(label)).collect();
        let layout = Layout::of(&extents, &links);

        let start = &layout.slots[0];
        let entrance = (start.x - RADIUS - ENTRANCE, start.y);
        let mut shapes = vec![wire(&[entrance, (start.x - RADIUS, start.y)], (1.0, 0.0))];
        for (route, text) in layout.routes.iter().zip(&labels) {
            let slots: Vec<_> = route.iter().map(|&slot| &layout.slots[slot]).collect();
            let middle = slots[slots.len() / 2];
            shapes.extend([edge(&slots), label((middle.x, middle.y - 6.0), text)]);
        }
        for ((&number, slot), text) in numbers.iter().zip(&layout.slots).zip(&loops) {
            shapes.extend((!text.is_empty()).then(|| self_loop(slot, text)));
            shapes.push(circle(slot, number, self.states[number].accepting));
        }
        Ok(self.page(&shapes, layout.size(), &numbers))
    }

    /// The drawing, with the pattern over it and the key under it.
    fn page(&self, shapes: &[String], (width, height): Point, numbers: &[usize]) -> String {
        let title = clipped(&escape::line(&self.pattern), LONGEST_LINE);
        let entry = |&number: &usize| {
            let origin = self.states[number].origin.as_ref()?;
            Some(clipped(&format!("{number}: {origin}"), LONGEST_LINE))
        };
        let mut key: Vec<_> = numbers.iter().filter_map(entry).collect();
        if numbers.len() < self.states.len() {
            key.push("Any other character leads to rejection.".into());
        }
        let top = MARGIN + 1.8 * LINE_HEIGHT;
        let line = |y: f64, weight: &str, text: &str| {
            format!(r#"<text x="{MARGIN}" y="{y:.0}" font-weight="{weight}">{}</text>"#, xml(text))
        };
        let mut lines = vec![line(MARGIN + 12.0, "bold", &title)];
        let mut bottom = top + height + 0.6 * LINE_HEIGHT;
        for text in &key {
            bottom += LINE_HEIGHT;
            lines.push(line(bottom, "normal", text));
        }
        let widest = key.iter().chain([&title]).map(|text| text_width(text));
        let width = (widest.fold(ENTRANCE + width, f64::max) + 2.0 * MARGIN).ceil();
        let (height, left) = ((bottom + MARGIN).ceil(), MARGIN + ENTRANCE);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="13" fill="{INK}">
<title>The automaton of {}</title>
<rect width="{width}" height="{height}" rx="6" fill="#fff"/>
{}
<g transform="translate({left} {top:.0})" text-anchor="middle">
{}
</g>
</svg>"##,
            xml(&title),
            lines.join("\n"),
            shapes.join("\n"),
        )
    }
}

fn allow(count: usize, limit: usize, what: &'static str) -> Result<(), Undecided> {
    if count <= limit { Ok(()) } else { Err(Undecided::Limit { what, limit: limit as u64 }) }
}

/// An upper estimate: scripts from U+1100 on may be twice as wide.
fn text_width(text: &str) -> f64 {
    text.chars().map(|letter| if letter < '\u{1100}' { 7.9 } else { 14.0 }).sum()
}

fn label_extent(text: &str) -> Extent {
    Extent { width: text_width(&clipped(text, LONGEST_LABEL)), above: LINE_HEIGHT, below: 0.0 }
}

fn state_extent(loop_label: &str) -> Extent {
    let above = if loop_label.is_empty() { 0.0 } else { LOOP_HEIGHT + LINE_HEIGHT };
    let width = label_extent(loop_label).width.max(2.0 * RADIUS);
    Extent { width, above: RADIUS + above, below: RADIUS }
}

fn circle(&Slot { x, y, .. }: &Slot, number: usize, accepting: bool) -> String {
    let fill = if accepting { "#dafbe1" } else { "#f6f8fa" };
    let ring = |radius: f64| {
        format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{fill}" stroke="{INK}"/>"#)
    };
    let inner = if accepting { ring(RADIUS - 3.0) } else { String::new() };
    format!(r#"{}{inner}<text x="{x:.1}" y="{:.1}">{number}</text>"#, ring(RADIUS), y + 4.5)
}

/// A label that was cut short shows in full under the pointer.
fn label((x, y): Point, text: &str) -> String {
    let short = clipped(text, LONGEST_LABEL);
    let full = if short == text { String::new() } else { format!("<title>{}</title>", xml(text)) };
    format!(r##"<text x="{x:.1}" y="{y:.1}" fill="#0550ae">{}{full}</text>"##, xml(&short))
}

fn self_loop(&Slot { x, y, .. }: &Slot, text: &str) -> String {
    let (foot, top) = (y - RADIUS + 1.5, y - RADIUS - 1.25 * LOOP_HEIGHT);
    let curve = [(x - 7.0, foot), (x - 20.0, top), (x + 20.0, top), (x + 7.0, foot)];
    wire(&curve, unit(curve[2], curve[3])) + &label((x, y - RADIUS - LOOP_HEIGHT - 3.0), text)
}

/// A smooth line through the slots. It is level under a wide label and across a wide column.
fn edge(slots: &[&Slot]) -> String {
    let (source, target) = (slots[0], slots[slots.len() - 1]);
    let way = (target.x - source.x).signum();
    let mut stops: Vec<(Point, Point)> = Vec::new();
    for three in slots.windows(3) {
        let (before, slot, after) = (three[0], three[1], three[2]);
        let own = slot.extent.width;
        let (level, narrow) =
            if own > 0.0 { (own, RADIUS) } else { (slot.column_width, 2.0 * RADIUS) };
        if level > narrow {
            let ends = [-0.5, 0.5].map(|side| (slot.x + way * side * level, slot.y));
            stops.extend(ends.map(|end| (end, (way, 0.0))));
            continue;
        }
        // The gentler of the two slopes, or none at a turn, so that the line never overshoots.
        let slopes = [before, after].map(|other| (other.y - slot.y) / (other.x - slot.x));
        let slope = slopes[0].clamp(slopes[1].min(0.0), slopes[1].max(0.0)).clamp(-0.6, 0.6);
        stops.push(((slot.x, slot.y), unit((0.0, 0.0), (way, way * slope))));
    }
    // It meets a circle square on, and from the side even when it comes from far above.
    let rim = |slot: &Slot, (x, y): Point| {
        let out = unit((slot.x, slot.y), (x, slot.y + 0.8 * (y - slot.y)));
        ((slot.x + RADIUS * out.0, slot.y + RADIUS * out.1), out)
    };
    let (tip, out) = rim(target, stops[stops.len() - 1].0);
    stops.insert(0, rim(source, stops[0].0));
    stops.push((tip, (-out.0, -out.1)));

    let mut points = vec![stops[0].0];
    for pair in stops.windows(2) {
        let [(from, leaving), (to, arriving)] = [pair[0], pair[1]];
        let reach = 0.45 * (to.0 - from.0).abs();
        points.extend([along(from, leaving, reach), along(to, arriving, -reach), to]);
    }
    wire(&points, (-out.0, -out.1))
}

/// A straight line of two points, or cubic curves, with an arrowhead that points in `direction`.
fn wire(points: &[Point], direction: Point) -> String {
    let pair = |&(x, y): &Point| format!("{x:.1},{y:.1}");
    let list = |points: &[Point]| points.iter().map(pair).collect::<Vec<_>>().join(" ");
    let tip = points[points.len() - 1];
    let (base, across) = (along(tip, direction, -ARROW_LENGTH), (-direction.1, direction.0));
    format!(
        r#"<path d="M{} {}{}" fill="none" stroke="{WIRE}"/><polygon points="{}" fill="{WIRE}"/>"#,
        pair(&points[0]),
        if points.len() == 2 { 'L' } else { 'C' },
        list(&points[1..]),
        list(&[tip, along(base, across, 3.2), along(base, across, -3.2)]),
    )
}

fn unit(from: Point, to: Point) -> Point {
    let length = (to.0 - from.0).hypot(to.1 - from.1);
    ((to.0 - from.0) / length, (to.1 - from.1) / length)
}

fn along(point: Point, direction: Point, distance: f64) -> Point {
    (point.0 + distance * direction.0, point.1 + distance * direction.1)
}

fn xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
