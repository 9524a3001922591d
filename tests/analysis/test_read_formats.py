"""Simulators' own formats, containers and limits, through simcover.read."""

import bz2
import gzip
import io
import json
import lzma
import math
import random
import subprocess
import sys
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest

import simcover
from simcover.analysis.reading import Hints, joined_replications, limits

TABLE = pd.DataFrame({"rep": [1, 2, 3], "wait": [1.5, 4.25, 2.5]})
CSV = TABLE.to_csv(index=False).encode()
STAN = """# stan_version_major = 2
# method = sample (Default)
#     num_samples = 6
#     num_warmup = 3
#     save_warmup = true
#     thin = 2
lp__,wait
-9,50
-8,30
# Adaptation terminated
# 0.5, 0.25
-1,1.5
-2,4.25
-1,2.5
#  Elapsed Time: 0.1 seconds (Warm-up)
"""
GRACE = """# made by gmx
@    title "Energies"
@    xaxis  label "Time (ps)"
@ s0 legend "\\xl\\f{}"
@ s1 legend "wait"
0.0 7 1.5
0.5 8 4.25
1.0 7 2.5
&
"""
PLUMED = """#! FIELDS time phi wait
#! SET min_phi -pi
#! SET max_phi pi
 0.0 3.1 1.5
 1.0 -3.1 4.25
#! FIELDS time phi wait
 2.0 3.0 2.5
"""
LAMMPS = """LAMMPS (2 Aug 2023)
run 20
Per MPI rank memory allocation (min/avg/max) = 4 | 4 | 4 Mbytes
Step Temp
0 0.8
20 0.9
Loop time of 0.1 on 1 procs for 20 steps with 9 atoms
Histogram: 1 0 0
Per MPI rank memory allocation (min/avg/max) = 4 | 4 | 4 Mbytes
Time Step wait
0.1 20 1.5
WARNING: a bond is long
0.2 30 4.25
0.3 40 2.5
"""
NETLOGO = """"BehaviorSpace results (NetLogo 6.4.0)","Table version 2.0"
"model.nlogo"
"experiment"
"01/02/2024 10:00:00:000 +0000"
"min-pxcor","max-pxcor","min-pycor","max-pycor"
"0","9","0","9"
"[run number]","size","q","[step]","wait"
"3","5","0.5","99","2.5"
"1","5","0","99","1.5"
"2","5","0","99","4.25"
"""
JAAMSIM = (
    "Scenario\tReplication\twait\t\n1\t1\t1.5\t\n1\t2\t4.25\t\n1\t\t2.875\t17.5\n\n"
    "2\t1\t2.5\t\n2\t\t2.5\tNaN\n"
)
SIMMER = (
    "resource,time,server,queue,capacity,queue_size,wait,replication\n"
    "a,0,1,0,1,Inf,1.5,1\na,2,1,1,1,Inf,4.25,1\na,3,0,0,1,Inf,2.5,1\n"
)
VECTORS = """version 3
run General-0-1
attr repetition 0
config network Net

vector 0 Net.queue length:vector ETV
attr interpolationmode sample-hold
vector 1 Net.sink "total wait"
0\t4\t0.5\t1
1\t0.7\t1.5
0\t9\t0.9\t0
1\t1.7\t4.25
"""
SCALARS = """version 3
run General-{0}-1
attr configname General
attr repetition {0}
itervar load 0.5
par Net.queue capacity -1
scalar Net.sink "total wait" {1}
attr unit s
statistic Net.sink size
field count 3
field mean 7
bin -inf 0
"""


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return stream.getvalue()


def saved(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


SAME = {
    "gzip": gzip.compress(CSV),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip": zipped(**{"out/a.csv": CSV, "__MACOSX/out/._a.csv": b"\0"}),
    "records in .npy": saved(TABLE.to_records(index=False)),
    "json lines": TABLE.to_json(orient="records", lines=True),
    "json lists": json.dumps(TABLE.to_dict("list"), indent=1),
    "json wrapped": json.dumps({"seed": 1, "results": TABLE.to_dict("records")}),
    "json rows": json.dumps([list(TABLE), *TABLE.to_numpy().tolist()]),
    "json strings": TABLE.astype(str).to_json(orient="records"),
    **{
        f"json {orient}": TABLE.to_json(orient=orient)
        for orient in ("records", "columns", "index", "split", "table")
    },
    "stan": STAN,
    "stan, not adapted": STAN.replace("# Adaptation terminated\n", ""),
    "rstan": STAN.replace("num_warmup = ", "warmup=").replace("Adaptation", "No"),
    "grace": GRACE,
    "plumed": PLUMED,
    "lammps": LAMMPS,
    "netlogo": NETLOGO,
    "jaamsim": JAAMSIM,
    "jaamsim, saved again": JAAMSIM.lower().replace("\t", " ; "),
    "simmer": SIMMER,
    "fenced": f"```csv\n{CSV.decode()}```\n",
}


@pytest.fixture
def read(tmp_path):
    def table(contents, **options):
        file = tmp_path / "output"
        file.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return simcover.read(file, **options)

    return table


@pytest.mark.parametrize("contents", SAME.values(), ids=SAME)
def test_each_format_is_told_by_its_content(read, contents):
    forms = [contents]
    if isinstance(contents, str):
        forms += [contents.replace("\n", "\r\n").encode("utf-16"), gzip.compress(contents.encode())]
    for form in forms:
        table = read(form)
        assert table["wait"].dropna().tolist() == [1.5, 4.25, 2.5]
        json.dumps(table.attrs)


def test_what_the_files_say_of_their_columns(read):
    assert Hints.of(read(STAN)).diagnostics == ["lp__"]
    assert Hints.of(read(PLUMED)).periodic == {"phi": [-math.pi, math.pi]}
    assert Hints.of(read(NETLOGO)).systems == ["q"]
    assert Hints.of(read(SIMMER)).weight == "time"
    assert list(read(GRACE)) == ["Time (ps)", "λ", "wait"]
    assert list(read(JAAMSIM)) == ["Scenario", "Replication", "wait"]
    assert Hints.of(read(PLUMED)[["wait"]]).clock is None


def test_lammps_runs_are_kept_apart(read):
    table = read(LAMMPS)
    hints = Hints.of(table)
    assert table["block"].to_dict() == {5: 1, 6: 1, 11: 2, 13: 2, 14: 2}
    assert hints.systems == ["block"]
    assert "line 12" in hints.notes[-1]
    assert "did not finish" in hints.warnings[0]


def test_omnet_vectors(read):
    table = read(VECTORS)
    assert table.loc[12].tolist() == ["Net.sink.total wait", 1.7, 4.25]
    assert table.loc[11].tolist() == ["Net.queue.length:vector", 0.9, 0]
    assert Hints.of(table).weights == {"Net.queue.length:vector": "time"}


def test_omnet_scalar_files_are_replications(read):
    files = {f"{i}.sca": read(SCALARS.format(i, wait)) for i, wait in enumerate(TABLE["wait"])}
    table = joined_replications(files)
    assert table["Net.sink.total wait"].tolist() == [1.5, 4.25, 2.5]
    assert table["Net.sink.size:mean"].tolist() == [7, 7, 7]
    assert Hints.of(table).systems == ["config", "load"]
    assert joined_replications({"a": read(CSV), "b": read(CSV)}) is None
    with pytest.raises(simcover.InputError, match="same run"):
        joined_replications({"a": files["0.sca"], "b": files["0.sca"]})


def test_parquet(read, monkeypatch):
    pytest.importorskip("pyarrow")
    labelled = TABLE.assign(version=pd.Categorical(["1.1", "1.10", "1.1"]))
    contents = labelled.set_index("rep").to_parquet()
    assert read(contents).to_dict("list") == labelled.to_dict("list")
    with pytest.raises(simcover.InputError, match="not a readable Parquet"):
        read(contents[:-9])
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(simcover.InputError, match="pip install pyarrow"):
        read(contents)


def test_a_matrix_is_read_by_columns_and_says_so(read):
    matrix = np.random.default_rng(0).random((40, 3))
    tall = Hints.of(read(saved(matrix)))
    assert "Each column" in tall.notes[0]
    assert not tall.warnings
    assert "transpose=True" in Hints.of(read(saved(matrix.T))).warnings[0]
    np.testing.assert_array_equal(read(saved(matrix.T), transpose=True), matrix)


@pytest.mark.parametrize(
    ("contents", "name"),
    [
        ('{"a": {"x": 1, "y": 2}, "b": {"x": 3, "y": 4}}', "JSON, but not a table"),
        ("[[1, 2], [3]]", "JSON, but not a table"),
        ('{"x": 1}\n{"x": 2}\n{"x": 3', "line 3: it is not valid JSON"),
        ("[{'x': 1}, {'x': 2}]", "not valid JSON"),
        ("<?xml version='1.0'?>\n<a>\n1\n2\n</a>", "XML"),
        ('started\n{"x": 1, "y": 2}\n{"x": 3, "y": 2}\n', "JSON amid"),
        ("<html>\n1\n2", "HTML"),
        ("seed: 1\nwait: 2.5\ncost: 7\n", "YAML"),
        ("[run]\nseed = 1\nwait = 2.5\n", "TOML"),
        ("ITEM: TIMESTEP\n0\n1\n", "LAMMPS dump"),
        (b"\x89HDF\r\n", "HDF5"),
        (gzip.compress(b"X\n\0\0\0\3"), "R data"),
        (gzip.compress(CSV)[:-12], "not a readable gzip"),
        (zipped(a=CSV, b=CSV), "zip of files a, b"),
        (NETLOGO.replace("[step]", "1"), "table output"),
        (GRACE + "0 1 2\n", "several data sets"),
        (PLUMED + "#! FIELDS time x\n3 4\n", "FIELDS change"),
        (STAN.split("# Adapt")[0], "only Stan's warm-up"),
        (VECTORS + "7 1 2\n", "line 13"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_what_is_no_table_is_refused_by_name(read, contents, name):
    with pytest.raises(simcover.InputError, match=name):
        read(contents)


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda x: zipped(a=x)]
)
def test_the_limit_holds_for_the_unpacked_stream(read, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 5000)
    with pytest.raises(simcover.InputError, match="over the limit"):
        read(pack(b"1\n" * 3000))


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_bombs_are_refused_under_a_memory_cap(tmp_path):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"1\n" * 5_000_000) * 300)
    (tmp_path / "deep.json").write_bytes(b"[" * 5_000_000)
    (tmp_path / "many.gz").write_bytes(gzip.compress(b"[" + b"[]," * 15_000_000, 1))
    program = """
import pathlib, resource, simcover
read = simcover.read
used = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300 * 2**20,) * 2)
for name in "bomb.gz", "deep.json", "many.gz":
    try:
        read(name)
    except simcover.InputError as error:
        print(error)
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert done.stdout.count(b"over the limit") == 3, done


PIECES = [*(bytes([byte]) for byte in b'\n\n ,;\t"#@&[]{}:-.e019\0\xff\x0c'), b"1e999", b"9" * 400]


def damaged(data, rng):
    for _ in range(rng.randint(1, 4)):
        start, end = sorted(rng.choices(range(len(data) + 1), k=2))
        data = rng.choice(
            [
                data[:start] + rng.choice(PIECES) + data[start + rng.randint(0, 3) :],
                data[:start] + rng.choice(PIECES) + data[start:],
                data[:start] + data[end:],
                data[:end] + data[start:],
                data[:end],
            ]
        )
    return data


@pytest.mark.parametrize("name", [*SAME, "vectors", "scalars", "csv"])
def test_a_damaged_file_gives_a_table_or_an_input_error(read, name):
    contents = (SAME | {"vectors": VECTORS, "scalars": SCALARS.format(0, 1), "csv": CSV})[name]
    rng = random.Random(name)
    for _ in range(40):
        try:
            table = read(damaged(contents.encode() if isinstance(contents, str) else contents, rng))
        except simcover.InputError:
            continue
        assert not table.empty
        assert table.columns.is_unique
