//! Graph streams, and files whose evidence a reader could pass over. The fixtures are invented.

use std::{fs, path::Path};

use crate::support::{Sandbox, column};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

fn with_the_files() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in fs::read_dir(Path::new(FIXTURES).join("odd-files")).unwrap().map(Result::unwrap) {
        sandbox.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    sandbox
}

fn ranks(sandbox: &Sandbox, flags: &str) -> String {
    sandbox.updates(&format!("--replay {flags}")).replace('+', "").replace('-', "d")
}

fn says(sandbox: &Sandbox, flags: &str, part: &str) {
    let said = sandbox.run(&format!("export --replay {flags}")).stderr;
    assert!(said.contains(part), "{flags}: {said}");
}

#[test]
fn each_gives_its_ranks_and_so_do_the_flags_that_inspect_prints() {
    let sandbox = with_the_files();
    let table = fs::read_to_string(Path::new(FIXTURES).join("odd-files.csv")).unwrap();
    for (flags, right) in table.lines().skip(1).map(|line| line.split_once(';').unwrap()) {
        assert_eq!(sandbox.updates(&format!("--replay {flags}")), right, "{flags}");
        let inspection = sandbox.run(&format!("inspect {flags} --json")).json();
        let plan = inspection["flags"].as_array().unwrap().iter().map(|flag| format!(" '{}'", flag.as_str().unwrap()));
        let again = flags.split(' ').next().unwrap().to_owned() + &plan.collect::<String>();
        let is_by_key = inspection["key_type"].is_string();
        assert_eq!(again.contains("--key") || again.contains("--binary"), is_by_key, "{again}");
        assert_eq!(sandbox.updates(&format!("--replay {again}")), right, "{again}");
    }
}

#[test]
fn what_cannot_be_read_is_named_or_asked_for() {
    let sandbox = with_the_files();
    sandbox.write("header.csv", "key\n").write("short.gr", "p sp 3 4\na 1 2 1\n");
    sandbox.run("simulate --workload front --n 9 --no-trace --moves moves.csv").ok();
    for (file, part) in [
        ("town.adj", "Ligra"),
        ("pipes.graph", "METIS"),
        ("bad-checksum.parquet", "checksum"),
        ("array-cut-short.mtx", "9 entries, but it has 4"),
        ("short.gr", "4 entries, but it has 1"),
        ("streets.csv", "--key-type text"),
        ("list-first.parquet --key 1", "a list"),
        ("header.csv", "no update"),
        ("moves.csv", "log of moves"),
        ("stars.dat --delimiter coma", "did you mean `comma`"),
    ] {
        sandbox.run(&format!("export --replay {file}")).fails(2, &[part]);
    }
    says(&sandbox, "counted-edges.txt", "--skip 1");
    // Its first edge happens to name the number of the others, but its `p` line has counted it too.
    assert!(!sandbox.run("export --replay ties.gr").stderr.contains("warning"));
    says(&sandbox, "objs.csv --key object", "--key-type hex");
    says(sandbox.write("snap.txt", "# Nodes: 3 Edges: 5\n1 2\n2 3\n"), "snap.txt", "cut short");
}

#[test]
fn a_column_of_two_values_is_noticed_however_late_its_second_comes() {
    let sandbox = Sandbox::new();
    let edges = |word: &str| (0..900).map(|edge| format!("{word} {edge} {}\n", edge * 7 % 31)).collect::<String>();
    sandbox.write("late.txt", edges("1") + &edges("0"));
    let flags = "--op 1 --insert=1 --delete=0 --key 2,3";
    says(&sandbox, "late.txt", flags);
    assert!(ranks(&sandbox, &format!("late.txt {flags}")).ends_with(&" d0".repeat(900)));

    sandbox.write("sides.csv", "key,side\n1,buy\n1,buy\n1,buy\n1,buy\n1,sell\n");
    assert!(!sandbox.run("export --replay sides.csv").ok().stderr.contains("warning"));
}

#[test]
fn the_general_flags() {
    let sandbox = Sandbox::new();
    sandbox
        .write("set.txt", "put b\nput a\nput b\ndelete c\ndelete b\nget a\nset b\n")
        .write("base.txt", "5 6 1\n1 2 1\n")
        .write("stream.txt", "1 3 4\n0 5 6\n7 0 0\n")
        .write("timed.csv", "key,time\n1,30\n2,9\n3,20\n")
        .write("arrows.txt", "a title\nx->2\ny->1\n")
        .write("scans.txt", "INSERT 5\nINSERT 3\nSCAN 3 10\n")
        .write("bars.txt", "x|a, b|k\ny|c, d|j\n")
        .write("latin.csv", b"key\n\xe9\nz\n");
    let stream = "stream.txt --op 1 --insert 1 --delete 0 --key 2,3";
    for (flags, right) in [
        ("set.txt --unique", "0 0 d1 1"),
        (&format!("{stream} --base base.txt"), "1 d2"),
        (&format!("{stream} --unique"), "0"),
        ("timed.csv --order time", "0 1 0"),
        ("arrows.txt --skip 1 --delimiter=-> --key 2", "0 0"),
        ("scans.txt", "0 0"),
        ("bars.txt --key 3", "0 0"),
        ("latin.csv --encoding latin1", "0 0"),
    ] {
        assert_eq!(ranks(&sandbox, flags), right, "{flags}");
    }
    assert_eq!(sandbox.summary(&format!("--replay {stream} --base base.txt"))["prefill"], 2);
    says(&sandbox, "set.txt --key 2", "--unique");
    sandbox.run(&format!("export --replay {stream} --base base.txt --order shuffle")).fails(2, &["deletes"]);

    let entry =
        "{ file = 'stream.txt', op = 1, insert = 1, delete = [0], key = [2, 3], base = 'base.txt', unique = true }";
    sandbox.write("s.toml", format!("algorithms = ['pma']\nreplays = [{entry}]")).run("sweep s.toml --out s").ok();
    assert_eq!(column::<u64>(&sandbox.rows("s/runs.csv"), "deletes"), [1]);
}

#[cfg(unix)]
#[test]
fn a_base_may_be_a_pipe_however_it_is_laid_out() {
    let sandbox = Sandbox::new();
    sandbox.write("stream.txt", "1 3 4\n0 5 6\n");
    let flags = "--replay stream.txt --op 1 --insert 1 --delete 0 --key 2,3";
    let exported = sandbox.shell(&format!("oll export {flags} --base <(printf '5 6\\n1 2\\n')")).ok().stdout;
    assert_eq!(exported, "step,op,rank,len\n1,insert,1,3\n2,delete,2,2\n");
}

#[test]
fn each_seed_has_its_own_shuffle() {
    let sandbox = Sandbox::new();
    sandbox.write("sorted.txt", (100..160).map(|key| format!("{key}\n")).collect::<String>());
    says(&sandbox, "sorted.txt", "only appends");
    let [first, again, second] =
        [1, 1, 2].map(|seed| ranks(&sandbox, &format!("sorted.txt --order shuffle --seed {seed}")));
    assert!(first == again && first != second && first != ranks(&sandbox, "sorted.txt"));
    assert_eq!(second.split(' ').count(), 60);
}

#[test]
fn a_count_that_looks_like_gzip_and_a_late_field_are_read() {
    let sandbox = Sandbox::new();
    let count = 559_903u32;
    let keys = (0..count).flat_map(|key| key.wrapping_mul(2_654_435_761).to_le_bytes());
    sandbox.write("sosd", u64::from(count).to_le_bytes().into_iter().chain(keys).collect::<Vec<_>>());
    assert_eq!(sandbox.run("inspect sosd --json").json()["inserts"], count);

    sandbox.write("late.jsonl", "{\"a\": 1}\n".repeat(6000) + "{\"id\": 2}\n{\"id\": 1}\n");
    assert_eq!(ranks(&sandbox, "late.jsonl --key id"), "0 0");
    sandbox.run("export --replay late.jsonl --key b").fails(2, &["unknown column"]);
}

#[cfg(target_os = "linux")]
#[test]
fn too_wide_and_too_deep_are_refused() {
    use parquet::{basic::Type as Physical, file::writer::SerializedFileWriter, schema::types::Type};

    let sandbox = Sandbox::new();
    sandbox.write("wide.csv", format!("{}1\n", "1,".repeat(1_000_000)).repeat(2));
    sandbox.shell("ulimit -v 200000; oll export --replay wide.csv --key 1").fails(2, &["limit of 65536 cells"]);

    let file = fs::File::create(sandbox.path("deep.parquet")).unwrap();
    let write = || {
        let mut field = Type::primitive_type_builder("x", Physical::INT32).build().unwrap();
        for _ in 0..4000 {
            let group = Type::group_type_builder("x").with_repetition(parquet::basic::Repetition::REQUIRED);
            field = group.with_fields(vec![field.into()]).build().unwrap();
        }
        SerializedFileWriter::new(file, field.into(), Default::default()).unwrap().close().unwrap();
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(write).unwrap().join().unwrap();
    sandbox.shell("ulimit -s 1024; oll export --replay deep.parquet").fails(2, &["nested deeper"]);
}

#[test]
fn a_file_in_doubt_gets_the_flags_that_read_it() {
    let sandbox = with_the_files();
    says(&sandbox, "map-calls.txt --key 2", "--op 1 --insert=a --delete=d");
    says(&sandbox, "shelf-changelog.csv --key shelf", "--op _change_type --insert=+I,+U --delete=-U,-D");
    says(
        &sandbox,
        "parts-events.jsonl --key after.id",
        "--delete-key before.id, and if `r` inserts, --op op --insert r,c",
    );
    says(&sandbox, "pages.trace --key 1", "--key-type hex");
    says(&sandbox, "titled.jsonl", "--skip");
    for (flags, doubt) in [("undone.seq", "cut short"), ("visits.csv --order day --date-format day-first", "no effect")]
    {
        assert!(!sandbox.run(&format!("export --replay {flags}")).ok().stderr.contains(doubt), "{flags}");
    }
}

#[test]
fn each_flag_reaches_the_base_if_it_is_for_it() {
    let sandbox = Sandbox::new();
    for (replay, base, flags) in [
        ("25\n", "key\n10\n20\n30\n", "--header false"),
        ("My keys\n25\n", "Other keys\n10\n20\n30\n", "--skip 1 --header false"),
        ("My keys\n25\n", "10\n20\n30\n", "--skip 1 --header false"),
        ("Prices\nid,price\n1,25\n", "id,price\n7,10\n8,20\n9,30\n", "--skip 1 --key price"),
        ("Prices\nid,price\n1,25\n", "Prices\nid;price\n7;10\n8;20\n9;30\n", "--skip 1 --key price"),
        ("# made today\nop,key\ninsert,25\n", "10\n20\n30\n", ""),
    ] {
        sandbox.write("r.csv", replay).write("b.csv", base);
        let inspection = sandbox.run(&format!("inspect r.csv --base b.csv {flags} --json")).json();
        let printed =
            inspection["flags"].as_array().unwrap().iter().map(|flag| format!(" '{}'", flag.as_str().unwrap()));
        for flags in [format!("--base b.csv {flags}"), printed.collect()] {
            let rows = crate::support::rows(&sandbox.run(&format!("export --replay r.csv {flags}")).ok().stdout);
            assert_eq!(
                (column::<u64>(&rows, "rank"), column::<u64>(&rows, "len")),
                (vec![2], vec![4]),
                "{base} {flags}"
            );
        }
    }
    sandbox.write("r.csv", "id,price\n1,25\n2,26\n3,27\n").write("b.csv", "id\n7\n");
    says(&sandbox, "r.csv --key price --base b.csv", "--base b.csv: it has no column `price`");
    says(sandbox.write("b.csv", "price\n7\nseven\n"), "r.csv --key price --base b.csv", "--base b.csv: row 3: `seven`");
}
