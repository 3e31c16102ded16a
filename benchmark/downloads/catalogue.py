"""The public datasets and their addresses.

No address has been tried. The pinned files were hashed from copies of the originals; all other
sizes and checksums are as the datasets' users report them.
"""

from dataclasses import dataclass
from pathlib import Path

from benchmark.downloads.pinned import PhysioNet, Repository, pinned_recordings
from benchmark.system.locations import data_folder
from leaderboard.entries.cards import NO_LICENCE

LARGEST_FILE_BYTES = 3_000_000_000
"""The size limit for a download whose size is not known."""


@dataclass(frozen=True)
class RemoteFile:
    name: str
    url: str
    size: int | None = None
    sha256: str | None = None
    md5: str | None = None
    """The MD5 checksum, used if the host publishes no SHA-256."""
    resumable: bool = True
    """False if the host can only send the file from its start."""

    @property
    def most_bytes(self) -> int:
        return self.size or LARGEST_FILE_BYTES


@dataclass(frozen=True)
class Source:
    name: str
    dataset: str
    """What `run --dataset` calls it."""
    folder_name: str
    pattern: str
    """Matches one file of each recording."""
    recordings: int
    download_gb: float
    licence: str
    citation: str
    loader: str
    """How far its loader has been tried."""
    files: tuple[RemoteFile, ...] = ()
    checksum_list: RemoteFile | None = None
    """Gives the SHA-256 of each of `files`."""
    how_to_apply: str = ""
    """Instructions, for a dataset that must be requested or downloaded by hand."""
    repository: Repository | None = None
    """Takes the place of `files`: what is fetched from it is listed under `checksums/`."""
    people: str = ""
    """How many people it holds, in words, with any doubt about that number."""

    @property
    def download_size(self) -> str:
        """The size as text, such as "53 MB", or an empty string if it is not known."""
        gigabytes = self.download_gb
        size = f"{gigabytes:.1f} GB" if gigabytes >= 0.1 else f"{1000 * gigabytes:.0f} MB"
        if self.repository and self.repository.archive_bytes:
            return f"up to {self.repository.archive_bytes / 1e9:.1f} GB, {size} kept"
        return size if gigabytes else ""

    @property
    def folder(self) -> Path:
        return data_folder() / self.folder_name

    def recordings_present(self) -> int:
        if self.repository:
            recordings = pinned_recordings(self.name).values()
            return sum(not any(pin.fault(self.folder) for pin in pins) for pins in recordings)
        depth = self.pattern.count("/") + 1
        return len({path.parts[-depth:] for path in self.folder.rglob(self.pattern)})


UNTRIED = "not yet run on the originals"
TRIED = "run on the originals"
FIGSHARE = "https://ndownloader.figshare.com/files"
CEBS = "https://physionet.org/files/cebsdb/1.0.0"
# The samples of b002 to b020 are only copies of p002 to p020.
CEBS_RECORDS = ["b001", *(f"{kind}{number:03}" for kind in "mp" for number in range(1, 21))]

SCHELLENBERGER2020 = Source(
    name="schellenberger2020",
    dataset="schellenberger2020",
    folder_name="schellenberger2020",
    pattern="GDN*_*_*.mat",
    people="30 people",
    recordings=135,
    download_gb=6.0,
    licence="CC BY 4.0",
    citation="Schellenberger, Shi et al. 2020. A dataset of clinically recorded radar vital signs "
    "with synchronised reference sensor signals. Scientific Data 7:291, "
    "doi 10.1038/s41597-020-00629-5. Data: doi 10.6084/m9.figshare.12186516.",
    loader=UNTRIED,
    files=(
        RemoteFile("datasets_subject_01_to_10_scidata.zip", f"{FIGSHARE}/22515785", 2_090_795_424),
        RemoteFile("datasets_subject_11_to_20_scidata.zip", f"{FIGSHARE}/22516136", 1_946_328_412),
        RemoteFile("datasets_subject_21_to_30_scidata.zip", f"{FIGSHARE}/22521941", 1_972_962_229),
    ),
)
SHI2020 = Source(
    name="shi2020",
    dataset="shi2020",
    folder_name="shi2020",
    pattern="DATASET_*_Person *.mat",
    people="11 people",
    recordings=265,
    download_gb=0.6,
    licence="CC BY 4.0",
    citation="Shi, Schellenberger et al. 2020. A dataset of radar-recorded heart sounds and vital "
    "signs including synchronised reference sensor signals. Scientific Data, "
    "doi 10.1038/s41597-020-0390-1. Data: doi 10.6084/m9.figshare.9691544.v1.",
    loader=UNTRIED,
    files=(
        RemoteFile(
            "datasets_scidata_vsmdb.zip",
            f"{FIGSHARE}/17357702",
            583_572_264,
            "3869fb70a3dda0d810d97594399789e76d9c9e59627515c20170b83e3d915836",
        ),
    ),
)
MMECG = Source(
    name="mmecg",
    dataset="mmecg",
    folder_name="mmecg",
    pattern="[0-9]*.mat",
    people="11 people",
    recordings=91,
    download_gb=0.0,
    licence="signed agreement: non-commercial research, one named project, no passing on",
    citation="Chen, Zhang, Wu, Zhou, Sun and Chen 2022. Contactless Electrocardiogram Monitoring "
    "With Millimeter Wave Radar. IEEE Transactions on Mobile Computing, "
    "doi 10.1109/TMC.2022.3214721.",
    loader=UNTRIED,
    how_to_apply="Sign datasetAgreement.pdf from github.com/jinbochen0823/RCG2ECG, add your "
    "institution's seal, and send it as that page says. The authors reply with links to 1.mat "
    "to 91.mat",
)
VHD = Source(
    name="vhd",
    dataset="replay-vhd",
    folder_name="vhd",
    pattern="[CU]P-*-Vectors.mat",
    people="100 patients",
    recordings=100,
    download_gb=0.4,
    licence="CC BY 4.0",
    citation="Yang, Fan, Aranoff, Green, Li, Liu and Tavassolian 2021. An Open-Access Database for "
    "the Evaluation of Cardio-Mechanical Signals From Patients With Valvular Heart Diseases. "
    "Frontiers in Physiology 12:750221, doi 10.3389/fphys.2021.750221. "
    "Data: doi 10.5281/zenodo.5279448.",
    loader="run on 38 of the patients",
    files=(
        RemoteFile(
            "MAT_Files.zip", "https://zenodo.org/records/5279448/files/MAT_Files.zip?download=1"
        ),
    ),
)
CEBSDB = Source(
    name="cebs",
    dataset="replay-cebs",
    folder_name="cebsdb",
    pattern="[bmp][0-9][0-9][0-9].dat",
    people="20 people",
    recordings=len(CEBS_RECORDS),
    download_gb=2.7,
    licence="ODC-By 1.0",
    citation="García-González, Argelagós-Palau, Fernández-Chimeno and Ramos-Castro 2013. A "
    "comparison of heartbeat detectors for the seismocardiogram. Computing in Cardiology; and "
    "PhysioNet's standard citation. Data: doi 10.13026/C2KW23.",
    loader=UNTRIED,
    files=tuple(
        RemoteFile(f"{record}.{kind}", f"{CEBS}/{record}.{kind}")
        for record in CEBS_RECORDS
        # The header comes last, because the loader takes a record with one to be whole.
        for kind in ("dat", "atr", "hea")
    ),
    checksum_list=RemoteFile(
        "SHA256SUMS.txt",
        f"{CEBS}/SHA256SUMS.txt",
        13_697,
        "75db8c9b809ef307aabeff2c0d1b780e1bb80d4df1044272ba0f980ed06f205e",
    ),
)
IWR1443 = Source(
    name="iwr1443",
    dataset="iwr1443",
    folder_name="iwr1443",
    pattern="radar*.csv",
    people="8 people",
    recordings=10,
    download_gb=0.053,
    licence=NO_LICENCE,
    citation="github.com/ronaregen/thesis_project at 76c1503a.",
    loader=TRIED,
    repository=Repository("ronaregen/thesis_project", "76c1503a86c62234bf14e787dc1e668b5c3448d2"),
)
VSD = Source(
    name="vsd",
    dataset="vsd",
    folder_name="vsd",
    pattern="Range_bins_*.csv",
    people="24 people",
    recordings=91,
    download_gb=0.076,
    licence="Apache-2.0",
    citation="github.com/ananzeng/mmwave_vsd at 0e2174ad.",
    loader=TRIED,
    # Its folders bear people's names, which stay out of this project.
    repository=Repository(
        "ananzeng/mmwave_vsd",
        "0e2174ad6b7a14d4f6ac35035e947c438ef0af3d",
        by_content=True,
        archive_bytes=600_000_000,
    ),
)
BGT60 = Source(
    name="bgt60",
    dataset="bgt60",
    folder_name="bgt60-source",
    pattern="*.npy",
    people="2 series, which may each be one person",
    recordings=44,
    download_gb=0.001,
    licence=NO_LICENCE,
    citation="github.com/m02k07k25/heartrate_radar at 4857c07e.",
    loader=TRIED,
    repository=Repository("m02k07k25/heartrate_radar", "4857c07eed47de1808644e8d962d40b00c68d690"),
)
LTR11 = Source(
    name="ltr11",
    dataset="ltr11",
    folder_name="ltr11-source",
    pattern="*-radar.csv",
    people="2 people, inferred from its folders",
    recordings=6,
    download_gb=0.017,
    licence=NO_LICENCE,
    citation="Yang, Metcalfe, Watson and Evans, doi 10.1007/978-3-031-44137-0_7; that paper's "
    "repository under github.com/GengqianYang, at 3b30f75a.",
    loader=TRIED,
    repository=Repository(
        "GengqianYang/Non-contact-Heart-Rate-Monitoring-A-Comparative-Study-of-Computer-Vision-"
        "and-Radar-Approaches",
        "3b30f75a3cf6f340e9eb7b2dace444bb9c59db54",
    ),
)
RHYTHMS = Source(
    name="rhythms",
    dataset="sim-rhythms",
    folder_name="rhythms",
    pattern="*.atr",
    recordings=56,
    download_gb=0.002,
    licence="ODC-By 1.0",
    citation="Moody and Mark, the MIT-BIH Arrhythmia Database (doi 10.13026/C2F305) and Atrial "
    "Fibrillation Database (doi 10.13026/C2MW2D), on PhysioNet.",
    loader=TRIED,
    repository=PhysioNet("mitdb and afdb", "1.0.0"),
)
VITALSENSE = Source(
    name="vitalsense",
    dataset="vitalsense",
    folder_name="vitalsense",
    pattern="VS*_Mindray.mat",
    people="24 people",
    recordings=48,
    download_gb=0.031,
    licence="CC BY 4.0",
    citation="Wu, Miro et al. 2026, Scientific Data 13:741, doi 10.1038/s41597-026-07016-6. "
    "Data: doi 10.21227/wq68-sv85 or 10.34810/data2962.",
    loader=UNTRIED,
    how_to_apply="Get the folders VS01 to VS24 from doi.org/10.34810/data2962, or with a login "
    "from doi.org/10.21227/wq68-sv85",
)
PARRALEJO2026 = Source(
    name="parralejo2026",
    dataset="parralejo2026",
    folder_name="parralejo2026",
    pattern="P*/*/*/radar_rFFTs.zlib",
    people="110 people",
    recordings=440,
    download_gb=0.25,
    licence="CC BY 4.0",
    citation="Parralejo, Paredes, Álvarez and Vicario 2026, Scientific Data 13:897, "
    "doi 10.1038/s41597-026-07172-9. Data: doi 10.5281/zenodo.18599983.",
    loader=UNTRIED,
    files=(
        RemoteFile(
            "db_records.zip",
            "https://zenodo.org/api/records/18599983/files/db_records.zip/content",
            245_284_102,
            md5="408c5b347c751c553abe6d0f640a6f98",
        ),
    ),
)

SOURCES = {
    source.name: source
    for source in (
        *(IWR1443, VSD, BGT60, LTR11),
        *(SCHELLENBERGER2020, SHI2020, MMECG, VITALSENSE, PARRALEJO2026),
        *(VHD, CEBSDB, RHYTHMS),
    )
}
