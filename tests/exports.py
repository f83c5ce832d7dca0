"""Writes one small model as other programs would. The layouts follow those programs' manuals."""

import io
import re
import zipfile
from pathlib import Path

import h5py
import numpy as np
import openpyxl
from scipy.io import netcdf_file

X, Y = (c.ravel() for c in np.meshgrid(np.linspace(-3, 3, 5), np.linspace(-2, 2, 3)))
POINTS = np.column_stack([X, Y, 0 * X])
QUADS = np.arange(15).reshape(3, 5)[:-1, :-1].reshape(-1, 1) + np.array([0, 1, 6, 5])
NUMBERS = 900 - 7 * np.arange(15)
W = 3e6 / (2.5e7 * 24) * (1 + 0.4 * X * 12 / 6**2 + 0.25 * Y * 12 / 4**2)
"""By statics, the settlement of a rigid 6 by 4 raft on springs of 2.5e7 under 3e6 at (0.4, 0.25)."""
U = np.column_stack([0 * W, 0 * W, -W])


def lines(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns))


def inp(points=POINTS, quads=QUADS, numbers=NUMBERS, kind="S4R"):
    nodes = lines("{}, {:.14g}, {:.14g}, {:.14g}", numbers, *points.T)
    cells = lines("{}, {}, {}, {}, {}", range(1, len(quads) + 1), *numbers[quads].T)
    return f"*Node\n{nodes}*Element, type={kind}, elset=Slab\n{cells}"


def bdf(points=POINTS, system=""):
    grids = lines(f"GRID,{{}},{system},{{:.12f}},{{:.12f}},{{:.12f}}", NUMBERS, *points.T)
    return grids + lines("CQUAD4  {:8}       1{:8}{:8}{:8}{:8}     30.", range(1, 99), *NUMBERS[QUADS].T)


def cdb():
    nodes = lines("{:9}        0        0{:21.13E}{:21.13E}", NUMBERS, X, Y)
    head = "".join(f"{n:9}" for n in (1, 1, 1, 1, 0, 0, 0, 0, 4, 0))
    cells = lines(head + "{:9}" * 5, range(1, 99), *NUMBERS[QUADS].T)
    return (
        f"/PREP7\nET,1,181\nNBLOCK,6,SOLID\n(3i9,6e21.13e3)\n{nodes}N,R5.3,LOC,       -1,\n"
        f"EBLOCK,19,SOLID\n(19i9)\n{cells}       -1\n"
    )


def unv(extra=""):
    nodes = lines("{:10}         1         1        11\n{:25.16E}{:25.16E}{:25.16E}", NUMBERS, *POINTS.T)
    cells = lines(
        "{:10}        94         2         1         7         4\n" + "{:10}" * 4, range(2, 99), *NUMBERS[QUADS].T
    )
    beam = f"         1        11         2         1         7         2\n 0 1 1\n{NUMBERS[0]:10}{NUMBERS[1]:10}\n"
    return f"{extra}    -1\n  2411\n{nodes.replace('E', 'D')}    -1\n    -1\n  2412\n{beam}{cells}    -1\n"


def msh(*steps):
    """Each step's field lists the nodes in the opposite order."""
    text = f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n15\n{lines('{} {} {} {}', NUMBERS, *POINTS.T)}$EndNodes\n"
    text += f"$Elements\n8\n{lines('{} 3 2 1 1 {} {} {} {}', range(1, 99), *NUMBERS[QUADS].T)}$EndElements\n"
    for step, factor in enumerate(steps):
        rows = lines("{} {:.9g}", NUMBERS[::-1], factor * W[::-1])
        text += f'$NodeData\n1\n"settlement"\n1\n{step}.0\n3\n{step}\n1\n15\n{rows}$EndNodeData\n'
    return text


def vtu(*pieces, kind=9, version="2.2", factor=1.0):
    """Each piece is some of the cells, with its own copy of their nodes."""

    def array(name, values, form="Float64"):
        width = f' NumberOfComponents="{values.shape[1]}"' if form == "Float64" else ""
        numbers = " ".join(map(str, np.ravel(values)))
        return f'<DataArray type="{form}" Name="{name}"{width} format="ascii">{numbers}</DataArray>'

    text = f'<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="{version}"><UnstructuredGrid>\n'
    for quads in pieces:
        used, cells = np.unique(quads, return_inverse=True)
        text += f'<Piece NumberOfPoints="{len(used)}" NumberOfCells="{len(quads)}">\n'
        text += f"<Points>{array('Points', POINTS[used])}</Points>\n<Cells>{array('connectivity', cells, 'Int32')}"
        text += array("offsets", 4 + 4 * np.arange(len(quads)), "Int32") + array("types", [kind] * len(quads), "UInt8")
        text += f"</Cells>\n<PointData>{array('u', factor * U[used])}</PointData></Piece>\n"
    return text + "</UnstructuredGrid></VTKFile>\n"


def pvd(*factors):
    steps = ""
    for step, factor in enumerate(factors):
        for number, quads in enumerate((QUADS[:3], QUADS[3:])):
            Path(f"run{step}_{number}.vtu").write_text(vtu(quads, version="0.1", factor=factor))
        pieces = f'<Piece Source="run{step}_0.vtu"/><Piece Source="run{step}_1.vtu"/>'
        Path(f"run{step}.pvtu").write_text(f"<VTKFile><PUnstructuredGrid>{pieces}</PUnstructuredGrid></VTKFile>")
        steps += f'<DataSet timestep="{9 + step}" file="run{step}.pvtu"/>\n'
    return f'<VTKFile type="Collection"><Collection>\n{steps}</Collection></VTKFile>\n'


def xdmf(*factors, pressure=1.0):
    """As DOLFINx does: the mesh, and then a collection in time for each function."""

    def item(name, values):
        file[name] = values
        return f'<DataItem Dimensions="{len(values)} {values.shape[1]}" Format="HDF">heavy.h5:/{name}</DataItem>'

    pointer = "xpointer(/Xdmf/Domain/Grid[@GridType='Uniform'][1]/*[self::Topology or self::Geometry])"
    with h5py.File("heavy.h5", "w") as file:
        text = '<Xdmf xmlns:xi="https://www.w3.org/2001/XInclude"><Domain>\n<Grid GridType="Uniform">'
        text += f'<Topology TopologyType="Quadrilateral">{item("cells", QUADS)}</Topology>'
        text += f'<Geometry GeometryType="XY">{item("points", POINTS[:, :2])}</Geometry></Grid>\n'
        means = 2.5e7 * pressure * W[QUADS].mean(axis=1, keepdims=True)
        for name, centre, values in (("u", "Node", U), ("pressure", "Cell", means)):
            text += '<Grid GridType="Collection" CollectionType="Temporal">\n'
            for step, factor in enumerate(factors):
                text += f'<Grid><xi:include xpointer="{pointer}"/><Time Value="{step}"/>'
                text += f'<Attribute Name="{name}" Center="{centre}">{item(f"{name}{step}", factor * values)}'
                text += "</Attribute></Grid>\n"
            text += "</Grid>\n"
    return text + "</Domain></Xdmf>\n"


def med(*factors):
    """A shell's six components, on a profile that lists the nodes backward."""
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        state = file.create_group("ENS_MAA/SLAB/-0000000000000000001-0000000000000000001")
        for name, table in (("NOE/COO", POINTS), ("NOE/NUM", NUMBERS), ("MAI/QU4/NOD", QUADS + 1)):
            state.create_dataset(name, data=table.T.ravel()).attrs["NBR"] = len(table)
        file["PROFILS/back/PFL"] = np.arange(15, 0, -1)
        names = "".join(f"{name:16}" for name in ("DX", "DY", "DZ", "DRX", "DRY", "DRZ"))
        file.create_group("CHA/STAT____DEPL").attrs.update(MAI=np.bytes_("SLAB"), NOM=np.bytes_(names))
        for step, factor in enumerate(factors):
            group = file.create_group(f"CHA/STAT____DEPL/{step:020}{step:020}")
            group.attrs.update(NDT=step, NOR=step)
            group["NOE/back/CO"] = np.c_[factor * U, np.ones((15, 3))][::-1].T.ravel()
            group["NOE/back"].attrs.update(NBR=15, NGA=1)
    return buffer.getvalue()


def exodus(*factors):
    with netcdf_file("written.nc", "w", version=2) as file:
        file.api_version = file.version = np.float32(8.11)
        file.floating_point_word_size, file.file_size, file.title = 8, 1, "slab"
        sizes = {"time_step": None, "len_string": 33, "len_name": 33, "num_dim": 3, "num_nodes": 15, "num_elem": 8}
        for name, size in (
            sizes | {"num_el_blk": 1, "num_el_in_blk1": 8, "num_nod_per_el1": 4, "num_nod_var": 3}
        ).items():
            file.createDimension(name, size)

        def put(name, kind, dimensions, values):
            (variable := file.createVariable(name, kind, dimensions.split()))[:] = values
            return variable

        put("connect1", "i", "num_el_in_blk1 num_nod_per_el1", QUADS + 1).elem_type = "SHELL4"
        put("eb_prop1", "i", "num_el_blk", [1]).name = "ID"
        put("eb_status", "i", "num_el_blk", [1])
        put("node_num_map", "i", "num_nodes", NUMBERS)
        put("time_whole", "d", "time_step", np.arange(len(factors)))
        put("name_nod_var", "c", "num_nod_var len_name", [list(f"disp_{a}".ljust(33, "\0")) for a in "xyz"])
        for axis, letter in enumerate("xyz"):
            put(f"coord{letter}", "d", "num_nodes", POINTS[:, axis])
            put(f"vals_nod_var{axis + 1}", "d", "time_step num_nodes", np.outer(factors, U[:, axis]))
    return Path("written.nc").read_bytes()


def frd(*steps, levels=(0.0,), number="{:12.5E}".format):
    """Each step is its number, its kind of analysis and a factor. With two levels the shells are bricks."""
    numbers = np.concatenate([NUMBERS + 1000 * i for i in range(len(levels))])

    def records(rows):
        return "".join(f" -1{n:10}{''.join(map(number, row))}\n" for n, row in zip(numbers, rows)) + " -3\n"

    text = f"    1C\n    2C{len(numbers):30}{1:38}\n" + records(
        np.vstack([POINTS + np.array([0, 0, z]) for z in levels])
    )
    text += f"    3C{8:30}{1:38}\n"
    for element, quad in enumerate(NUMBERS[QUADS], 1):
        nodes = "".join(f"{n + 1000 * i:10}" for i in range(len(levels)) for n in quad)
        text += f" -1{element:10}{9 if len(levels) == 1 else 1:5}    0    1\n -2{nodes}\n"
    text += " -3\n"
    for count, (step, analysis, factor) in enumerate(steps, 1):
        text += f"    1PSTEP{count:26}{1:12}{step:12}\n"
        text += f"  100CL  101 1.000000000{len(numbers):12}{analysis:22}{count:5}{1:12}\n"
        text += " -4  DISP        4    1\n" + lines(" -5  D{0}          1    2    {0}    0", (1, 2, 3))
        text += " -5  ALL         1    2    0    0    1ALL\n" + records(np.tile(factor * U, (len(levels), 1)))
    return text + " 9999\n"


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    # Without its dates a workbook is the same in every run, and so is the damage that the fuzzing does to it.
    with zipfile.ZipFile(buffer) as dated, zipfile.ZipFile(timeless := io.BytesIO(), "w") as copy:
        for name in dated.namelist():
            copy.writestr(
                zipfile.ZipInfo(name), re.sub(rb"20\d\d-[-\dT:]+Z", b"2020-01-01T00:00:00Z", dated.read(name))
            )
    return timeless.getvalue()


def comsol(description, headings, *columns, unit="m", scale=1):
    head = f"% Model:  raft.mph\n% Version:  COMSOL 6.2\n% Nodes:  15\n% Description:  {description}\n"
    rows = lines("{:<24.12g} " * (3 + len(columns)), *(scale * POINTS.T), *columns)
    return f"{head}% Length unit:  {unit}\n% X      Y      Z      {headings}\n{rows}"


def report(factor=1.0, step="Step-1", frame="Increment      1: Step Time =    1.000", part="RAFT-1", rows=slice(None)):
    """Abaqus's field report, without coordinates."""
    return (
        f"{'*' * 80}\nField Output Report\n\nSource 1\n---------\n\n   ODB: a.odb\n   Step: {step}\n"
        f"   Frame: {frame}\n\n"
        f'Output sorted by column "Node Label".\n\nField Output reported at nodes for part: {part}\n\n'
        f"      Node Label     U.Magnitude            U.U3\n"
        f"                          @Loc 1          @Loc 1\n{'-' * 48}\n"
        + lines("{:16}{:16.5E}{:16.5E}", NUMBERS[rows], factor * W[rows], -factor * W[rows])
        + "\n  Minimum     1.E-03   -9.E-03\n"
        + "   At Node   900   802\n\n     Total   75.E-03  -75.E-03\n"
    )


def ansys(*factors):
    """NLIST, then PRNSOL in pages for each load step. Negative numbers touch."""
    text = " LIST ALL SELECTED NODES.   DSYS=      0\n\n    NODE        X             Y             Z\n"
    text += lines("{:8}{:14.4f}{:14.4f}{:14.4f}", NUMBERS[::-1], *POINTS[::-1].T)
    for step, factor in enumerate(factors, 1):
        text += "\n PRINT U    NODAL SOLUTION PER NODE\n"
        for page in (slice(8), slice(8, None)):
            text += "1\n *** ANSYS - ENGINEERING ANALYSIS SYSTEM  RELEASE 2023 R1  23.1 ***\n"
            text += " 00000000  VERSION=LINUX x64   09:15:00  MAR 03, 2026 CP=      0.500\n\n"
            text += f"  ***** POST1 NODAL DEGREE OF FREEDOM LISTING *****\n\n  LOAD STEP={step:6}  SUBSTEP=     1\n"
            text += (
                "   TIME=    1.0000      LOAD CASE=   0\n\n    NODE       UX           UY           UZ           USUM\n"
            )
            text += lines("{:8}{:12.5E}{:12.5E}{:12.5E}{:12.5E}", NUMBERS[page], *(factor * U[page].T), W[page])
        text += "\n MAXIMUM ABSOLUTE VALUES\n NODE   900   900   802   802\n VALUE   0.0   0.0  -0.9E-002 0.9E-002\n"
    return text


def dat(*blocks):
    """CalculiX's listing. A block is a time and a factor, or some text."""
    text = ""
    for block in blocks:
        if isinstance(block, str):
            text += f"\n     {block}\n"
            continue
        for name, values in (("displacements (vx,vy,vz)", block[1] * U), ("forces (fx,fy,fz)", 1e8 * U)):
            text += f"\n {name} for set NALL and time  {block[0]:.7E}\n\n"
            text += lines("{:10}{:14.6E}{:14.6E}{:14.6E}", NUMBERS, *values.T)
    return text


def f06(*factors):
    text = ""
    for subcase, factor in enumerate(factors, 1):
        for title, values in (("D I S P L A C E M E N T   V E C T O R", factor * U), ("L O A D   V E C T O R", U + 5)):
            text += f"1    RAFT{'':80}PAGE     9\n0{'':100}SUBCASE {subcase}\n{'':40}{title}\n\n"
            text += "      POINT ID.   TYPE          T1             T2             T3             R1\n"
            text += lines("{:14}      G   {:15.6E}{:15.6E}{:15.6E}   0.0   0.0   0.0", NUMBERS, *values.T)
    return text


def s2k(**cases):
    text = 'TABLE:  "PROGRAM CONTROL"\n   ProgramName=SAP2000   CurrUnits="KN, mm, C"\n\nTABLE:  "JOINT COORDINATES"\n'
    form = "   Joint=A{}   CoordSys=SITE   XorR=7   Y=7   Z=7 _\n        GlobalX={}   GlobalY={}   GlobalZ=0"
    text += lines(form, NUMBERS, 1e3 * X, 1e3 * Y) + '\nTABLE:  "JOINT DISPLACEMENTS"\n'
    for name, factor in cases.items():
        text += lines(f'   Joint=A{{}}   OutputCase="{name}"   U1=0   U2=0   U3={{:.8g}}', NUMBERS, -1e3 * factor * W)
    return text + "\nEND TABLE DATA\n"


def save(name, content):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name
