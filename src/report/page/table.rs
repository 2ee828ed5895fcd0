//! Tables in HTML.

use crate::report::digest::{Row, Subject, Table, Value};
use crate::report::escape;
use crate::report::timeline::Timeline;
use crate::wording::exact;

pub fn render(timeline: &Timeline, table: &Table, class: &str) -> String {
    let times = &timeline.digest.times;
    let classes: Vec<String> = (table.headings.iter().enumerate())
        .map(|(column, heading)| {
            let name = heading.to_lowercase().replace(' ', "-");
            if table.is_numeric(column, times) { name + " number" } else { name }
        })
        .collect();
    let head =
        table.headings.iter().zip(&classes).map(|(heading, class)| format!("<th class=\"{class}\">{heading}</th>"));
    let mut html =
        format!("<div class=\"table {class}\"><table>\n<thead><tr>{}</tr></thead>\n", head.collect::<String>());
    html += "<tbody>\n";
    for (row, (new_day, texts)) in table.rows.iter().zip(table.texts(times)) {
        if let Some(day) = new_day {
            html += &format!("<tr class=\"day\"><th colspan=\"{}\">{day}</th></tr>\n", classes.len());
        }
        html += &match row.subject {
            Subject::Aside(_) => "<tr class=\"aside\">".into(),
            Subject::Other => "<tr>".into(),
            Subject::Order { order, is_late } => {
                let (colour, late) = (timeline.order_colour(order).0, if is_late { " late" } else { "" });
                format!("<tr class=\"c{colour}{late}\" data-order=\"{}\">", order.index())
            }
        };
        html.extend(texts.iter().enumerate().map(|(column, text)| cell(row, column, &classes, text)));
        html += "</tr>\n";
    }
    html + "</tbody>\n</table></div>\n"
}

fn cell(row: &Row, column: usize, classes: &[String], text: &str) -> String {
    let attributes = match &row.cells[column] {
        Value::Prose(_) if row.is_aside() => format!("colspan=\"{}\"", classes.len() - column),
        Value::Share(share) => format!("class=\"share\" style=\"--share:{share:.2}\""),
        // The script sorts by the value, and finds an order's times by it.
        value => {
            let key = value.amount().map(|amount| format!(" data-value=\"{}\"", exact(amount)));
            format!("class=\"{}\"{}", classes[column], key.unwrap_or_default())
        }
    };
    format!("<td {attributes}>{}</td>", escape(text))
}
