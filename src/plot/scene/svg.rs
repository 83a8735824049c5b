//! A scene as SVG. Its text stays text.

use super::{Colour, Mark, Point, Scene, Stroke};

pub(super) fn encode(scene: &Scene) -> String {
    let width = short(scene.size.0);
    let height = short(scene.size.1);
    let marks: String = scene.marks.iter().map(element).collect();
    format!(
        "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" xmlns=\"http://www.w3.org/2000/svg\" \
         font-family=\"DejaVu Sans, Verdana, sans-serif\" stroke-linejoin=\"round\">\n{marks}</svg>\n"
    )
}

fn short(length: f32) -> f32 {
    (length * 100.0).round() / 100.0
}

fn hex(colour: Colour) -> String {
    format!("#{:06X}", colour.0)
}

fn outline(points: &[Point], stroke: Stroke) -> String {
    let points: Vec<String> = points.iter().map(|&(x, y)| format!("{},{}", short(x), short(y))).collect();
    let dashes: Vec<String> = stroke.pattern().map(|length| short(length).to_string()).collect();
    let dashes = if dashes.is_empty() { String::new() } else { format!(" stroke-dasharray=\"{}\"", dashes.join(" ")) };
    let colour = hex(stroke.colour);
    let width = short(stroke.width);
    format!("stroke=\"{colour}\" stroke-width=\"{width}\"{dashes} points=\"{}\"", points.join(" "))
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Line(points, stroke) => format!("<polyline fill=\"none\" {}/>\n", outline(points, *stroke)),
        Mark::Shape(points, fill, edge) => format!("<polygon fill=\"{}\" {}/>\n", hex(*fill), outline(points, *edge)),
        Mark::Tile([from, to], fill) => {
            let [x, y, width, height] =
                [from.0, from.1, short(to.0) - short(from.0), short(to.1) - short(from.1)].map(short);
            format!(
                "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{}\" shape-rendering=\"crispEdges\"/>\n",
                hex(*fill)
            )
        }
        Mark::Text(text) => {
            let (x, y) = text.baseline(0.0);
            let x = short(x);
            let y = short(y);
            let anchor = ["start", "middle", "end"][text.anchor as usize];
            let turn = if text.is_turned { format!(" transform=\"rotate(-90 {x} {y})\"") } else { String::new() };
            format!(
                "<text x=\"{x}\" y=\"{y}\" font-size=\"{}\" text-anchor=\"{anchor}\"{turn}>{}</text>\n",
                short(text.size),
                html_escape::encode_text(&text.content)
            )
        }
    }
}
