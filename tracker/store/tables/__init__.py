"""Every table. Values are validated in `schemas` before they get here."""

from tracker.store.tables.accounts import Login, LoginFailure, User, UserSite
from tracker.store.tables.alarms import AlarmRow
from tracker.store.tables.api import ApiToken, Receipt
from tracker.store.tables.base import Meta
from tracker.store.tables.bulk import BulkItem, BulkRun
from tracker.store.tables.evidence import Change, ImportBatch, ImportedFile, ImportedRow, Record
from tracker.store.tables.findings import FindingRow
from tracker.store.tables.forecasts import CohortRow, TrackRow
from tracker.store.tables.held import HeldEntry, HeldFile
from tracker.store.tables.imports import RememberedLayout, StaleSummary
from tracker.store.tables.links import CalendarFeed, PasswordLink, ResetRequest
from tracker.store.tables.mail import Job, Known, Mail, MailChoice, Notice
from tracker.store.tables.photos import PhotoRow
from tracker.store.tables.register import (
    Bearing,
    BearingModel,
    Installation,
    Machine,
    MachineType,
    Setting,
    Site,
)
from tracker.store.tables.summaries import (
    BearingStanding,
    BearingSummary,
    DeadlineRow,
    MachineStanding,
    MachineSummary,
    RetiredMachine,
    VacancyRow,
    WearRow,
)
from tracker.store.tables.telematics import Feed, FeedUnit
from tracker.store.tables.uploads import Upload, UploadChunk

__all__ = [
    "AlarmRow",
    "ApiToken",
    "Bearing",
    "BearingModel",
    "BearingStanding",
    "BearingSummary",
    "BulkItem",
    "BulkRun",
    "CalendarFeed",
    "Change",
    "CohortRow",
    "DeadlineRow",
    "Feed",
    "FeedUnit",
    "FindingRow",
    "HeldEntry",
    "HeldFile",
    "ImportBatch",
    "ImportedFile",
    "ImportedRow",
    "Installation",
    "Job",
    "Known",
    "Login",
    "LoginFailure",
    "Machine",
    "MachineStanding",
    "MachineSummary",
    "MachineType",
    "Mail",
    "MailChoice",
    "Meta",
    "Notice",
    "PasswordLink",
    "PhotoRow",
    "Receipt",
    "Record",
    "RememberedLayout",
    "ResetRequest",
    "RetiredMachine",
    "Setting",
    "Site",
    "StaleSummary",
    "TrackRow",
    "Upload",
    "UploadChunk",
    "User",
    "UserSite",
    "VacancyRow",
    "WearRow",
]
