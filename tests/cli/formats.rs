//! Files as other programs write them read right, with no flag but the key.

use std::io::Write;

use parquet::{data_type::Int64Type, file::writer::SerializedFileWriter, schema::parser::parse_message_type};

use crate::support::{Sandbox, gzip};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");
/// The updates for the keys 30, 4, 100, 12 and 29, and for pear, apple, quince, fig and peach.
const RIGHT: &str = "+0 +0 +2 +1 +2";

#[test]
fn an_edge_list_is_ordered_by_both_ends_as_numbers() {
    let edges: Vec<(u64, u64)> =
        (1..3000).map(|index| (index * 37 % 211, 100 + index * 7919 % 1500 / (1 + index % 3))).collect();
    let rank = |index: usize| format!("+{}", edges[..index].iter().filter(|&&earlier| earlier <= edges[index]).count());
    let right = (0..edges.len()).map(rank).collect::<Vec<_>>().join(" ");
    let sandbox = Sandbox::new();
    for (top, between) in
        [("", " "), ("# Directed graph\n# FromNodeId\tToNodeId\n", "\t"), ("% sym\n% 9 9\n", "  "), ("src,dst\n", ",")]
    {
        let lines: String = edges.iter().map(|(from, to)| format!("{from}{between}{to}\n")).collect();
        sandbox.write("e.txt", format!("{top}{lines}"));
        for flags in ["", "--key 1,2", "--key 1 --key 2"] {
            assert!(sandbox.updates(&format!("--replay e.txt {flags}")) == right, "{top:?} {flags}");
        }
    }
    sandbox.write("e.toml", "replay = 'e.txt'\nkey = ['src', 'dst']");
    assert!(sandbox.updates("--config e.toml") == right);
    sandbox
        .write("s.toml", "algorithms = ['pma']\nreplays = [{ file = 'e.txt', key = [1, 2] }]")
        .run("sweep s.toml --out s")
        .ok();
    assert_eq!(sandbox.rows("s/runs.csv")[0]["key_type"], "int,int");
}

#[test]
fn printed_tables_lose_their_rules_footers_and_row_names() {
    let rows = [("pear", 30), ("apple", 4), ("quince jam", 100), ("fig", 12), ("peach", 29)];
    let body = |line: &dyn Fn(usize, &str, u32) -> String| -> String {
        rows.iter().enumerate().map(|(index, &(name, qty))| line(index, name, qty) + "\n").collect()
    };
    let (barred, rule) = (body(&|_, name, qty| format!("| {name:10} | {qty:3} |")), "+------------+-----+\n");
    let prints = [
        format!(
            "    name    | qty \n------------+-----\n{}(5 rows)\n\n",
            body(&|_, name, qty| format!(" {name:10} | {qty:3}"))
        ),
        format!("{rule}| name       | qty |\n{rule}{barred}{rule}5 rows in set (0.00 sec)\n"),
        format!("| name | qty |\n|:--|--:|\n{barred}"),
        format!("name        qty\n----------  ---\n{}", body(&|_, name, qty| format!("{name:10}  {qty}"))),
        format!(
            "         name  qty\n{}\n[5 rows x 2 columns]\n",
            body(&|index, name, qty| format!("{index}  {name:>10}  {qty:3}"))
        ),
        format!("\"name\" \"qty\"\n{}", body(&|index, name, qty| format!("\"{}\" \"{name}\" {qty}", index + 1))),
        format!("      name  qty\n{}", body(&|_, name, qty| format!("{name:>10}  {qty:3}"))),
        body(&|_, name, qty| format!("name,qty\n{name},{qty}")),
    ];
    for (print, key) in prints.iter().flat_map(|print| [(print, "name"), (print, "qty")]) {
        assert_eq!(
            Sandbox::new().write("t.txt", print).updates(&format!("--replay t.txt --key {key}")),
            RIGHT,
            "{print}"
        );
    }
}

#[test]
fn a_printed_date_is_not_taken_for_the_name_of_its_row() {
    let rows = "2024-01-02 09:00:00    7\n2024-01-01 10:00:00    8\n";
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.write("t", format!("               when  qty\n{rows}")).updates("--replay t --key when"),
        "+0 +0"
    );
    assert_eq!(
        sandbox.write("t", format!("                     qty\n{rows}")).updates("--replay t --key qty"),
        "+0 +1"
    );
}

#[test]
fn a_time_in_brackets_is_one_cell_of_a_log() {
    let times = ["30/Jan/2024:23:00:00 +0000", "04/Dec/2023:09:00:00 +0000", "01/Feb/2024:00:00:00 +0000"];
    let times = times.into_iter().chain(["12/Jan/2024:10:00:00 +0000", "31/Jan/2024:00:30:00 +0200"]);
    let log: String = times.map(|time| format!("10.0.0.1 - - [{time}] \"GET / HTTP/1.1\" 200 5\n")).collect();
    assert_eq!(Sandbox::new().write("access.log", log).updates("--replay access.log --key 4"), RIGHT);
}

fn packings(content: &[u8]) -> [(&'static str, Vec<u8>); 4] {
    let mut xz = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    xz.write_all(content).and_then(|()| bzip2.write_all(content)).unwrap();
    let zstd = zstd::encode_all(content, 1).unwrap();
    [("gzip", gzip(content)), ("zstd", zstd), ("xz", xz.finish().unwrap()), ("bzip2", bzip2.finish().unwrap())]
}

#[test]
fn packed_files_are_read_to_the_end_of_their_last_part() {
    let sandbox = Sandbox::new();
    for ((name, first), (_, second)) in packings(b"key\n30\n4\n").into_iter().zip(packings(b"100\n12\n29\n")) {
        let whole = [first, second].concat();
        assert_eq!(sandbox.write("k", &whole).updates("--replay k"), RIGHT, "{name}");
        sandbox.write("k", &whole[..whole.len() - 5]).run("export --replay k").fails(2, &[name, "truncated"]);
    }
    assert_eq!(
        sandbox.write("k", [gzip("30\n4\n100\n12\n29\n"), vec![0; 100_000]].concat()).updates("--replay k"),
        RIGHT
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_bomb_is_refused_under_a_memory_cap() {
    let sandbox = Sandbox::new();
    let bombs = [
        (&b"key\n"[..], &b"1\n"[..], ""),
        (b"", b"\n", ""),
        (b"[", b"1,", ""),
        (b"", b"\0", ""),
        (b"", b"\0", "--binary u32"),
    ];
    // Unpacking and reading are separate layers, so each kind gets one packing in turn, and the last gets all.
    for (index, (start, unit, flags)) in bombs.into_iter().enumerate() {
        let (skipped, taken) = if flags.is_empty() { (index, 1) } else { (0, usize::MAX) };
        for ((name, start), (_, part)) in
            packings(start).into_iter().zip(packings(&unit.repeat(1 << 19))).skip(skipped).take(taken)
        {
            sandbox.write("bomb", [start, part.repeat(4000)].concat());
            let outcome = sandbox.shell(&format!("ulimit -v 100000; oll export --replay bomb {flags}"));
            assert_eq!(outcome.status, Some(2), "{name} {unit:?}: {}", outcome.stderr);
        }
    }
}

#[test]
fn binary_keys_are_read_by_their_count_or_their_type() {
    let (sandbox, keys) = (Sandbox::new(), [30u8, 4, 100, 12, 29]);
    let files = [
        ("", [&5u64.to_le_bytes()[..], &keys.map(|key| (u32::from(key) << 25).to_le_bytes()).concat()].concat()),
        ("", [&5u64.to_le_bytes()[..], &keys.map(|key| (u64::from(key) << 57).to_le_bytes()).concat()].concat()),
        ("--binary uint64", keys.map(|key| u64::from(key).to_le_bytes()).concat()),
        ("--binary i32", keys.map(|key| (i32::from(key) - 20).to_le_bytes()).concat()),
        ("--binary int64", keys.map(|key| (i64::from(key) - 20).to_le_bytes()).concat()),
        ("--binary float32", keys.map(|key| (f32::from(key) - 20.5).to_le_bytes()).concat()),
        ("--binary f64", keys.map(|key| (f64::from(key) - 20.5).to_le_bytes()).concat()),
    ];
    for (flags, bytes) in files {
        assert_eq!(sandbox.write("k", &bytes).updates(&format!("--replay k {flags}")), RIGHT, "{flags}");
        sandbox.write("k", &bytes[..bytes.len() - 1]).run(&format!("export --replay k {flags}")).fails(2, &["k: "]);
        if !flags.is_empty() {
            sandbox.write("k", &bytes).run("export --replay k").fails(2, &["--binary", "float64"]);
        }
    }
    sandbox.write("k", f64::NAN.to_le_bytes()).run("export --replay k --binary f64").fails(2, &["key 1 is NaN"]);
}

#[test]
fn a_parquet_trace_holds_what_the_csv_does() {
    let sandbox = Sandbox::new();
    for name in ["t.csv", "t.parquet"] {
        sandbox
            .run(&format!(
                "simulate --workload churn --n 300 --updates 150000 --algorithm skiplist-steered --out {name}"
            ))
            .ok();
        sandbox.run(&format!("plot {name} --out {name}.svg")).ok();
    }
    for flags in ["", "--key writes --op none", "--key root_slack --op none", "--key cause --op none"] {
        assert!(
            sandbox.updates(&format!("--replay t.parquet {flags}"))
                == sandbox.updates(&format!("--replay t.csv {flags}")),
            "{flags}"
        );
    }
    assert!(sandbox.read("t.parquet.svg") == sandbox.read("t.csv.svg"));
}

/// A file of whole numbers. The first column holds the keys of [`RIGHT`], and each other one their negatives.
fn parquet_of(fields: &str) -> Vec<u8> {
    let schema = parse_message_type(&format!("message rows {{ {fields} }}")).unwrap();
    let mut writer = SerializedFileWriter::new(Vec::new(), schema.into(), Default::default()).unwrap();
    let (mut group, mut sign) = (writer.next_row_group().unwrap(), 1);
    while let Some(mut column) = group.next_column().unwrap() {
        column.typed::<Int64Type>().write_batch(&[30, 4, 100, 12, 29].map(|key| key * sign), None, None).unwrap();
        column.close().unwrap();
        sign = -1;
    }
    group.close().unwrap();
    writer.into_inner().unwrap()
}

#[test]
fn parquet_fields_that_share_a_name_are_told_apart_by_number() {
    let sandbox = Sandbox::new();
    let pair = "required int64 price; required int64 price;";
    let nested = "required group price { required int64 net; required int64 net; }";
    let unlike = "required int64 price; required group price { required int64 net; }";
    for twins in [pair, nested, unlike] {
        sandbox.write("k", parquet_of(twins));
        assert_eq!(sandbox.updates("--replay k --key 1"), RIGHT);
        // The second column has the first one's keys, negated.
        assert_eq!(sandbox.updates("--replay k --key 2"), "+0 +1 +0 +2 +2");
    }
    sandbox.write("k", parquet_of(pair)).run("export --replay k --key price").fails(2, &["both called `price`"]);
}

#[test]
fn a_damaged_parquet_file_is_no_crash() {
    let (sandbox, whole) = (Sandbox::new(), std::fs::read(format!("{FIXTURES}/odd-files/keys.parquet")).unwrap());
    assert!(sandbox.run_with_input("export --replay -", gzip(&whole)).ok().stdout.ends_with("5,insert,2,5\n"));
    sandbox.write("k", &whole[..whole.len() - 9]).run("export --replay k").fails(2, &["Parquet", "truncated"]);
    for place in 4..whole.len() {
        let mut damaged = whole.clone();
        damaged[place] ^= 0xb5;
        let outcome = sandbox.write("k", damaged).run("export --replay k");
        assert!(
            matches!(outcome.status, Some(0 | 2)) && !outcome.stderr.contains("panicked"),
            "{place}: {}",
            outcome.stderr
        );
    }
}

#[test]
fn json_may_be_an_array_of_keys_or_have_nested_fields() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.write("k.json", "[30,\n 4, 100, null, 12, 29]").updates("--replay k.json"), RIGHT);
    assert_eq!(sandbox.write("k.json", "[[3,0],[0,4],[10,0],[1,2],[2,9]]").updates("--replay k.json"), RIGHT);
    let nested: String = [30, 4, 100, 12, 29].map(|id| format!("{{\"a\": {{\"b\": {{\"id\": {id}}}}}}}\n")).concat();
    assert_eq!(sandbox.write("k.jsonl", nested).updates("--replay k.jsonl --key a.b.id"), RIGHT);
}

#[test]
fn a_json_name_with_two_values_is_refused_and_the_others_read() {
    let sandbox = Sandbox::new();
    let joined = |id| format!(r#"{{"id": {id}, "price": 4, "id": {id}, "price": {id}}}"#);
    sandbox.write("k.jsonl", [30, 4, 100, 12, 29].map(joined).join("\n"));
    assert_eq!(sandbox.updates("--replay k.jsonl --key id"), RIGHT);
    sandbox.run("export --replay k.jsonl --key price").fails(2, &["row 1", "`price`", "twice"]);
}
