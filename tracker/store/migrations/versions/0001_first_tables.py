"""The register, records, summaries and accounts."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "account",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("email", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("role", sa.String(), nullable=False),
        sa.Column("qualified", sa.Boolean(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("units", sa.String(), nullable=False),
        sa.Column("password_hash", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_account")),
        sa.UniqueConstraint("email", name=op.f("uq_account_email")),
    )
    op.create_table(
        "bearing_model",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("maker_data", sa.String(), nullable=False),
        sa.Column("lead_months", sa.Integer(), nullable=True),
        sa.Column("price", sa.Float(), nullable=True),
        sa.Column("currency", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_bearing_model")),
        sa.UniqueConstraint("key", name=op.f("uq_bearing_model_key")),
    )
    op.create_table(
        "cohort",
        sa.Column("model_id", sa.Integer(), nullable=False),
        sa.Column("method", sa.String(), nullable=False),
        sa.Column("members", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("model_id", "method", name=op.f("pk_cohort")),
    )
    op.create_table(
        "job",
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("ran_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("fault", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_job")),
    )
    op.create_table(
        "known",
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("topic", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_known")),
    )
    op.create_index(op.f("ix_known_topic"), "known", ["topic"], unique=False)
    op.create_table(
        "login_failure",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("email", sa.String(), nullable=False),
        sa.Column("address", sa.String(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_login_failure")),
    )
    op.create_index(op.f("ix_login_failure_address"), "login_failure", ["address"], unique=False)
    op.create_index(op.f("ix_login_failure_at"), "login_failure", ["at"], unique=False)
    op.create_index(op.f("ix_login_failure_email"), "login_failure", ["email"], unique=False)
    op.create_table(
        "machine_type",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_machine_type")),
        sa.UniqueConstraint("key", name=op.f("uq_machine_type_key")),
    )
    op.create_table(
        "meta",
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("value", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_meta")),
    )
    op.create_table(
        "receipt",
        sa.Column("record_id", sa.String(), nullable=False),
        sa.Column("digest", sa.String(), nullable=False),
        sa.Column("warnings", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("record_id", name=op.f("pk_receipt")),
    )
    op.create_table(
        "remembered_layout",
        sa.Column("signature", sa.String(), nullable=False),
        sa.Column("layout", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("signature", name=op.f("pk_remembered_layout")),
    )
    op.create_table(
        "reset_request",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("email", sa.String(), nullable=False),
        sa.Column("address", sa.String(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_reset_request")),
    )
    op.create_index(op.f("ix_reset_request_address"), "reset_request", ["address"], unique=False)
    op.create_index(op.f("ix_reset_request_at"), "reset_request", ["at"], unique=False)
    op.create_index(op.f("ix_reset_request_email"), "reset_request", ["email"], unique=False)
    op.create_table(
        "setting",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("level", sa.String(), nullable=False),
        sa.Column("target_id", sa.Integer(), nullable=False),
        sa.Column("topic", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("value", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_setting")),
        sa.UniqueConstraint(
            "level", "target_id", "topic", "key", name=op.f("uq_setting_level_target_id_topic_key")
        ),
    )
    op.create_table(
        "site",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("time_zone", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_site")),
        sa.UniqueConstraint("key", name=op.f("uq_site_key")),
    )
    op.create_table(
        "tally",
        sa.Column("days", sa.Integer(), nullable=False),
        sa.Column("period", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("what", sa.String(), nullable=False),
        sa.Column("change", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("days", "period", "site_id", "what", name=op.f("pk_tally")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "work_span",
        sa.Column("machine_id", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("since", sa.Integer(), nullable=False),
        sa.Column("until", sa.Integer(), nullable=False),
        sa.Column("rank", sa.Integer(), nullable=False),
        sa.Column("due_from", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("machine_id", "site_id", "since", name=op.f("pk_work_span")),
    )
    op.create_index(
        "ix_work_span_order",
        "work_span",
        ["rank", "due_from", "machine_id", "site_id", "since", "until"],
        unique=False,
    )
    op.create_table(
        "account_site",
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["site_id"], ["site.id"], name=op.f("fk_account_site_site_id")),
        sa.ForeignKeyConstraint(["user_id"], ["account.id"], name=op.f("fk_account_site_user_id")),
        sa.PrimaryKeyConstraint("user_id", "site_id", name=op.f("pk_account_site")),
    )
    op.create_table(
        "api_token",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("token_hash", sa.String(), nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("used_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("revoked", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["account.id"], name=op.f("fk_api_token_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_api_token")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_api_token_token_hash")),
    )
    op.create_index(op.f("ix_api_token_user_id"), "api_token", ["user_id"], unique=False)
    op.create_table(
        "bearing",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("serial", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("maker", sa.String(), nullable=False),
        sa.Column("maker_key", sa.String(), nullable=False),
        sa.Column("model_id", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("prior_hours", sa.Float(), nullable=False),
        sa.Column("note", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["model_id"], ["bearing_model.id"], name=op.f("fk_bearing_model_id")),
        sa.ForeignKeyConstraint(["site_id"], ["site.id"], name=op.f("fk_bearing_site_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_bearing")),
        sa.UniqueConstraint("key", "maker_key", name=op.f("uq_bearing_key_maker_key")),
    )
    op.create_index(op.f("ix_bearing_model_id"), "bearing", ["model_id"], unique=False)
    op.create_index(op.f("ix_bearing_site_id"), "bearing", ["site_id"], unique=False)
    op.create_table(
        "calendar_feed",
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("token_hash", sa.String(), nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["account.id"], name=op.f("fk_calendar_feed_user_id")),
        sa.PrimaryKeyConstraint("user_id", name=op.f("pk_calendar_feed")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_calendar_feed_token_hash")),
    )
    op.create_table(
        "change",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("user_name", sa.String(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=True),
        sa.Column("subject", sa.String(), nullable=False),
        sa.Column("subject_id", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=True),
        sa.Column("what", sa.String(), nullable=False),
        sa.Column("differences", sa.JSON(), nullable=False),
        sa.Column("reason", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["site_id"], ["site.id"], name=op.f("fk_change_site_id")),
        sa.ForeignKeyConstraint(["user_id"], ["account.id"], name=op.f("fk_change_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_change")),
    )
    op.create_index("ix_change_subject", "change", ["subject", "subject_id"], unique=False)
    op.create_table(
        "feed",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=True),
        sa.Column("address", sa.String(), nullable=False),
        sa.Column("sign_in", sa.String(), nullable=False),
        sa.Column("token_address", sa.String(), nullable=False),
        sa.Column("client_id", sa.String(), nullable=False),
        sa.Column("user_name", sa.String(), nullable=False),
        sa.Column("scope", sa.String(), nullable=False),
        sa.Column("sealed_secrets", sa.String(), nullable=False),
        sa.Column("paused", sa.Boolean(), nullable=False),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("next_poll_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("not_before", sa.DateTime(timezone=True), nullable=True),
        sa.Column("claimed_until", sa.DateTime(timezone=True), nullable=True),
        sa.Column("polled_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("delivered_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("fault", sa.String(), nullable=False),
        sa.Column("summary", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["site_id"], ["site.id"], name=op.f("fk_feed_site_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_feed")),
    )
    op.create_table(
        "import_batch",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("user_name", sa.String(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=True),
        sa.Column("files", sa.String(), nullable=False),
        sa.Column("added", sa.Integer(), nullable=False),
        sa.Column("stored", sa.Boolean(), nullable=False),
        sa.Column("alive_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("after_number", sa.Integer(), nullable=False),
        sa.Column("register_changes", sa.JSON(), nullable=False),
        sa.Column("withdrawn_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("withdrawn_by", sa.String(), nullable=False),
        sa.Column("withdrawn_by_id", sa.Integer(), nullable=True),
        sa.Column("reason", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["account.id"], name=op.f("fk_import_batch_user_id")),
        sa.ForeignKeyConstraint(
            ["withdrawn_by_id"], ["account.id"], name=op.f("fk_import_batch_withdrawn_by_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_import_batch")),
    )
    op.create_index(op.f("ix_import_batch_stored"), "import_batch", ["stored"], unique=False)
    op.create_table(
        "login",
        sa.Column("token_hash", sa.String(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["account.id"], name=op.f("fk_login_user_id")),
        sa.PrimaryKeyConstraint("token_hash", name=op.f("pk_login")),
    )
    op.create_index(op.f("ix_login_user_id"), "login", ["user_id"], unique=False)
    op.create_table(
        "machine",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("type_id", sa.Integer(), nullable=True),
        sa.Column("note", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["site_id"], ["site.id"], name=op.f("fk_machine_site_id")),
        sa.ForeignKeyConstraint(["type_id"], ["machine_type.id"], name=op.f("fk_machine_type_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_machine")),
        sa.UniqueConstraint("key", "site_id", name=op.f("uq_machine_key_site_id")),
    )
    op.create_index(op.f("ix_machine_site_id"), "machine", ["site_id"], unique=False)
    op.create_index(op.f("ix_machine_type_id"), "machine", ["type_id"], unique=False)
    op.create_table(
        "mail",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=True),
        sa.Column("day", sa.Date(), nullable=True),
        sa.Column("through", sa.Integer(), nullable=False),
        sa.Column("message_id", sa.String(), nullable=False),
        sa.Column("address", sa.String(), nullable=False),
        sa.Column("subject", sa.String(), nullable=False),
        sa.Column("letter", sa.String(), nullable=False),
        sa.Column("queued_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("next_try_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("claimed_until", sa.DateTime(timezone=True), nullable=True),
        sa.Column("sent_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("fault", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["account.id"], name=op.f("fk_mail_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_mail")),
        sa.UniqueConstraint("key", name=op.f("uq_mail_key")),
    )
    op.create_index(op.f("ix_mail_queued_at"), "mail", ["queued_at"], unique=False)
    op.create_index(op.f("ix_mail_state"), "mail", ["state"], unique=False)
    op.create_index("ix_mail_user_id_kind", "mail", ["user_id", "kind"], unique=False)
    op.create_table(
        "mail_choice",
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("frequency", sa.String(), nullable=False),
        sa.Column("summary", sa.Boolean(), nullable=False),
        sa.Column("home_site_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["home_site_id"], ["site.id"], name=op.f("fk_mail_choice_home_site_id")),
        sa.ForeignKeyConstraint(["user_id"], ["account.id"], name=op.f("fk_mail_choice_user_id")),
        sa.PrimaryKeyConstraint("user_id", name=op.f("pk_mail_choice")),
    )
    op.create_table(
        "notice",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("topic", sa.String(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("rank", sa.Integer(), nullable=False),
        sa.Column("line", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["site_id"], ["site.id"], name=op.f("fk_notice_site_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_notice")),
    )
    op.create_index(op.f("ix_notice_at"), "notice", ["at"], unique=False)
    op.create_table(
        "password_link",
        sa.Column("token_hash", sa.String(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("by_admin", sa.Boolean(), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("mail_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["user_id"], ["account.id"], name=op.f("fk_password_link_user_id")),
        sa.PrimaryKeyConstraint("token_hash", name=op.f("pk_password_link")),
    )
    op.create_index(op.f("ix_password_link_user_id"), "password_link", ["user_id"], unique=False)
    op.create_table(
        "upload",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("names", sa.JSON(), nullable=False),
        sa.Column("stage", sa.String(), nullable=False),
        sa.Column("run", sa.Integer(), nullable=False),
        sa.Column("alive_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("step", sa.String(), nullable=False),
        sa.Column("done", sa.Integer(), nullable=False),
        sa.Column("total", sa.Integer(), nullable=False),
        sa.Column("choices", sa.JSON(), nullable=False),
        sa.Column("outcome", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["account.id"], name=op.f("fk_upload_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_upload")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_upload_user_id"), "upload", ["user_id"], unique=False)
    op.create_table(
        "bearing_summary",
        sa.Column("bearing_id", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("machine_id", sa.Integer(), nullable=True),
        sa.Column("model_id", sa.Integer(), nullable=False),
        sa.Column("whereabouts", sa.String(), nullable=False),
        sa.Column("gone", sa.Boolean(), nullable=False),
        sa.Column("serial", sa.String(), nullable=False),
        sa.Column("maker", sa.String(), nullable=False),
        sa.Column("model", sa.String(), nullable=False),
        sa.Column("machine", sa.String(), nullable=True),
        sa.Column("position", sa.String(), nullable=False),
        sa.Column("words", sa.String(), nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("end_of_life_from", sa.Date(), nullable=True),
        sa.Column("watch_from", sa.Date(), nullable=True),
        sa.Column("order_by", sa.Date(), nullable=True),
        sa.Column("replace_low", sa.Date(), nullable=True),
        sa.Column("replace_median", sa.Date(), nullable=True),
        sa.Column("replace_high", sa.Date(), nullable=True),
        sa.Column("replace_quarter", sa.Integer(), nullable=True),
        sa.Column("replace_cause", sa.String(), nullable=True),
        sa.Column("used", sa.Float(), nullable=True),
        sa.Column("at_least", sa.Boolean(), nullable=False),
        sa.Column("measured_on", sa.Date(), nullable=True),
        sa.Column("due_from", sa.Date(), nullable=True),
        sa.Column("overdue_from", sa.Date(), nullable=True),
        sa.Column("paused", sa.Boolean(), nullable=False),
        sa.Column("duty_alert", sa.String(), nullable=True),
        sa.Column("out_of_service", sa.Boolean(), nullable=False),
        sa.Column("findings_from", sa.JSON(), nullable=False),
        sa.Column("records", sa.Integer(), nullable=False),
        sa.Column("trend", sa.JSON(), nullable=False),
        sa.Column("wear", sa.JSON(), nullable=False),
        sa.Column("reached", sa.JSON(), nullable=False),
        sa.Column("counted", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["bearing_id"], ["bearing.id"], name=op.f("fk_bearing_summary_bearing_id")),
        sa.PrimaryKeyConstraint("bearing_id", name=op.f("pk_bearing_summary")),
    )
    op.create_index(
        "ix_bearing_summary_due",
        "bearing_summary",
        ["due_from", "words", "bearing_id", "site_id", "overdue_from"],
        unique=False,
    )
    op.create_index(
        "ix_bearing_summary_duty",
        "bearing_summary",
        ["gone", "duty_alert", "words"],
        unique=False,
        sqlite_where=sa.text("duty_alert IS NOT NULL"),
        postgresql_where=sa.text("duty_alert IS NOT NULL"),
    )
    op.create_index(op.f("ix_bearing_summary_machine_id"), "bearing_summary", ["machine_id"], unique=False)
    op.create_index(op.f("ix_bearing_summary_model_id"), "bearing_summary", ["model_id"], unique=False)
    op.create_index(
        "ix_bearing_summary_order",
        "bearing_summary",
        ["gone", "words", "bearing_id", "site_id"],
        unique=False,
    )
    op.create_index(op.f("ix_bearing_summary_order_by"), "bearing_summary", ["order_by"], unique=False)
    op.create_index(op.f("ix_bearing_summary_site_id"), "bearing_summary", ["site_id"], unique=False)
    op.create_table(
        "deadline",
        sa.Column("bearing_id", sa.Integer(), nullable=False),
        sa.Column("task", sa.String(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("machine_id", sa.Integer(), nullable=True),
        sa.Column("why", sa.String(), nullable=False),
        sa.Column("last_done", sa.Date(), nullable=True),
        sa.Column("due_meter", sa.Float(), nullable=True),
        sa.Column("due_date", sa.Date(), nullable=True),
        sa.Column("expected_date", sa.Date(), nullable=True),
        sa.Column("hours_left", sa.Float(), nullable=True),
        sa.Column("due_from", sa.Date(), nullable=True),
        sa.Column("overdue_from", sa.Date(), nullable=True),
        sa.Column("read_meter_from", sa.Date(), nullable=True),
        sa.Column("paused", sa.Boolean(), nullable=False),
        sa.Column("estimated", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["bearing_id"], ["bearing.id"], name=op.f("fk_deadline_bearing_id")),
        sa.PrimaryKeyConstraint("bearing_id", "task", name=op.f("pk_deadline")),
    )
    op.create_index(op.f("ix_deadline_due_from"), "deadline", ["due_from"], unique=False)
    op.create_index(op.f("ix_deadline_machine_id"), "deadline", ["machine_id"], unique=False)
    op.create_table(
        "feed_unit",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("feed_id", sa.Integer(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("make", sa.String(), nullable=False),
        sa.Column("model", sa.String(), nullable=False),
        sa.Column("equipment_id", sa.String(), nullable=False),
        sa.Column("pin", sa.String(), nullable=False),
        sa.Column("serial", sa.String(), nullable=False),
        sa.Column("hours", sa.Float(), nullable=True),
        sa.Column("read_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("fault", sa.String(), nullable=False),
        sa.Column("listed_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("machine_id", sa.Integer(), nullable=True),
        sa.Column("outcome", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["feed_id"], ["feed.id"], name=op.f("fk_feed_unit_feed_id")),
        sa.ForeignKeyConstraint(["machine_id"], ["machine.id"], name=op.f("fk_feed_unit_machine_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_feed_unit")),
        sa.UniqueConstraint("key", "feed_id", name=op.f("uq_feed_unit_key_feed_id")),
    )
    op.create_index(op.f("ix_feed_unit_feed_id"), "feed_unit", ["feed_id"], unique=False)
    op.create_index(op.f("ix_feed_unit_machine_id"), "feed_unit", ["machine_id"], unique=False)
    op.create_table(
        "finding",
        sa.Column("bearing_id", sa.Integer(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("serial", sa.String(), nullable=False),
        sa.Column("machine_id", sa.Integer(), nullable=True),
        sa.Column("machine", sa.String(), nullable=True),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("fitted_in", sa.Integer(), nullable=True),
        sa.Column("bearing_site_id", sa.Integer(), nullable=False),
        sa.Column("record_id", sa.String(), nullable=True),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("title", sa.String(), nullable=False),
        sa.Column("note", sa.String(), nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("repair_by", sa.Date(), nullable=True),
        sa.Column("opens_on", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(["bearing_id"], ["bearing.id"], name=op.f("fk_finding_bearing_id")),
        sa.PrimaryKeyConstraint("bearing_id", "key", name=op.f("pk_finding")),
    )
    op.create_index(op.f("ix_finding_fitted_in"), "finding", ["fitted_in"], unique=False)
    op.create_index(op.f("ix_finding_machine_id"), "finding", ["machine_id"], unique=False)
    op.create_index(
        "ix_finding_moved",
        "finding",
        ["bearing_site_id"],
        unique=False,
        sqlite_where=sa.text("site_id != bearing_site_id"),
        postgresql_where=sa.text("site_id != bearing_site_id"),
    )
    op.create_index(op.f("ix_finding_repair_by"), "finding", ["repair_by"], unique=False)
    op.create_index("ix_finding_state_day", "finding", ["state", "day"], unique=False)
    op.create_table(
        "held_entry",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("digest", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("subject_id", sa.Integer(), nullable=False),
        sa.Column("machine_id", sa.Integer(), nullable=True),
        sa.Column("site_id", sa.Integer(), nullable=True),
        sa.Column("about", sa.String(), nullable=False),
        sa.Column("fields", sa.JSON(), nullable=False),
        sa.Column("alarm", sa.String(), nullable=False),
        sa.Column("problems", sa.JSON(), nullable=False),
        sa.Column("author_id", sa.Integer(), nullable=False),
        sa.Column("author_name", sa.String(), nullable=False),
        sa.Column("received_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("record_id", sa.String(), nullable=True),
        sa.Column("resolved_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("resolved_by", sa.String(), nullable=False),
        sa.Column("reason", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["account.id"], name=op.f("fk_held_entry_author_id")),
        sa.ForeignKeyConstraint(["machine_id"], ["machine.id"], name=op.f("fk_held_entry_machine_id")),
        sa.ForeignKeyConstraint(["site_id"], ["site.id"], name=op.f("fk_held_entry_site_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_held_entry")),
        sa.UniqueConstraint("digest", name=op.f("uq_held_entry_digest")),
    )
    op.create_index(op.f("ix_held_entry_state"), "held_entry", ["state"], unique=False)
    op.create_table(
        "imported_row",
        sa.Column("fingerprint", sa.String(), nullable=False),
        sa.Column("batch_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["batch_id"], ["import_batch.id"], name=op.f("fk_imported_row_batch_id")),
        sa.PrimaryKeyConstraint("fingerprint", name=op.f("pk_imported_row")),
    )
    op.create_table(
        "installation",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("bearing_id", sa.Integer(), nullable=False),
        sa.Column("machine_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.String(), nullable=False),
        sa.Column("installed_on", sa.Date(), nullable=True),
        sa.Column("meter_at_install", sa.Float(), nullable=True),
        sa.Column("removed_on", sa.Date(), nullable=True),
        sa.Column("meter_at_removal", sa.Float(), nullable=True),
        sa.Column("environment", sa.String(), nullable=False),
        sa.Column("auto_lubricator", sa.Boolean(), nullable=False),
        sa.Column("refurbished", sa.Boolean(), nullable=False),
        sa.Column("bolt_class", sa.String(), nullable=True),
        sa.Column("bolt_torque", sa.String(), nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["bearing_id"], ["bearing.id"], name=op.f("fk_installation_bearing_id")),
        sa.ForeignKeyConstraint(["machine_id"], ["machine.id"], name=op.f("fk_installation_machine_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_installation")),
    )
    op.create_index(op.f("ix_installation_bearing_id"), "installation", ["bearing_id"], unique=False)
    op.create_index(op.f("ix_installation_machine_id"), "installation", ["machine_id"], unique=False)
    op.create_table(
        "machine_summary",
        sa.Column("machine_id", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("meter", sa.Float(), nullable=True),
        sa.Column("read_on", sa.Date(), nullable=True),
        sa.Column("hours_per_week", sa.Float(), nullable=True),
        sa.Column("laid_up_since", sa.Date(), nullable=True),
        sa.Column("unread_from", sa.Date(), nullable=True),
        sa.Column("out_since", sa.Date(), nullable=True),
        sa.Column("out_why", sa.String(), nullable=False),
        sa.Column("bearings", sa.Integer(), nullable=False),
        sa.Column("held", sa.Integer(), nullable=False),
        sa.Column("records", sa.Integer(), nullable=False),
        sa.Column("counted", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["machine_id"], ["machine.id"], name=op.f("fk_machine_summary_machine_id")),
        sa.PrimaryKeyConstraint("machine_id", name=op.f("pk_machine_summary")),
    )
    op.create_index(
        "ix_machine_summary_held",
        "machine_summary",
        ["key", "machine_id", "site_id"],
        unique=False,
        sqlite_where=sa.text("held > 0"),
        postgresql_where=sa.text("held > 0"),
    )
    op.create_index(
        "ix_machine_summary_order",
        "machine_summary",
        ["key", "machine_id", "site_id", "unread_from"],
        unique=False,
    )
    op.create_index(op.f("ix_machine_summary_site_id"), "machine_summary", ["site_id"], unique=False)
    op.create_index(
        "ix_machine_summary_stopped",
        "machine_summary",
        ["key", "machine_id", "site_id"],
        unique=False,
        sqlite_where=sa.text("out_since IS NOT NULL"),
        postgresql_where=sa.text("out_since IS NOT NULL"),
    )
    op.create_table(
        "photo",
        sa.Column("bearing_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("width", sa.Integer(), nullable=False),
        sa.Column("height", sa.Integer(), nullable=False),
        sa.Column("seal", sa.String(), nullable=False),
        sa.Column("thumbnail", sa.LargeBinary(), nullable=False),
        sa.Column("jpeg", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["bearing_id"], ["bearing.id"], name=op.f("fk_photo_bearing_id")),
        sa.PrimaryKeyConstraint("bearing_id", "id", name=op.f("pk_photo")),
    )
    op.create_table(
        "record",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("current", sa.Boolean(), nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("machine_id", sa.Integer(), nullable=True),
        sa.Column("bearing_id", sa.Integer(), nullable=True),
        sa.Column("installation_id", sa.Integer(), nullable=True),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("meter", sa.Float(), nullable=True),
        sa.Column("held", sa.Boolean(), nullable=False),
        sa.Column("detail", sa.String(), nullable=False),
        sa.Column("done_by", sa.String(), nullable=False),
        sa.Column("note", sa.String(), nullable=False),
        sa.Column("reason", sa.String(), nullable=False),
        sa.Column("visit_id", sa.String(), nullable=True),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.Column("entered_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("entered_by", sa.String(), nullable=False),
        sa.Column("entered_by_id", sa.Integer(), nullable=True),
        sa.Column("fingerprint", sa.String(), nullable=False),
        sa.Column("seal", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["batch_id"], ["import_batch.id"], name=op.f("fk_record_batch_id")),
        sa.ForeignKeyConstraint(["entered_by_id"], ["account.id"], name=op.f("fk_record_entered_by_id")),
        sa.PrimaryKeyConstraint("number", name=op.f("pk_record")),
        sa.UniqueConstraint("id", "version", name=op.f("uq_record_id_version")),
    )
    op.create_index(
        "ix_record_bearing_id",
        "record",
        ["bearing_id"],
        unique=False,
        sqlite_where=sa.text("bearing_id IS NOT NULL"),
        postgresql_where=sa.text("bearing_id IS NOT NULL"),
    )
    op.create_index("ix_record_machine_id_day", "record", ["machine_id", "day"], unique=False)
    op.create_index(
        "ix_record_not_bare",
        "record",
        ["machine_id", "day"],
        unique=False,
        sqlite_where=sa.text(
            '(detail <> \'{"kind":"reading"}\' OR held OR meter IS NULL OR bearing_id IS NOT NULL)'
        ),
        postgresql_where=sa.text(
            '(detail <> \'{"kind":"reading"}\' OR held OR meter IS NULL OR bearing_id IS NOT NULL)'
        ),
    )
    op.create_index(
        "ix_record_visit_id",
        "record",
        ["visit_id"],
        unique=False,
        sqlite_where=sa.text("visit_id IS NOT NULL"),
        postgresql_where=sa.text("visit_id IS NOT NULL"),
    )
    op.create_table(
        "stale_summary",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("machine_id", sa.Integer(), nullable=True),
        sa.Column("bearing_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["bearing_id"], ["bearing.id"], name=op.f("fk_stale_summary_bearing_id")),
        sa.ForeignKeyConstraint(["machine_id"], ["machine.id"], name=op.f("fk_stale_summary_machine_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_stale_summary")),
    )
    op.create_table(
        "track",
        sa.Column("bearing_id", sa.Integer(), nullable=False),
        sa.Column("method", sa.String(), nullable=False),
        sa.Column("model_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("since", sa.Date(), nullable=False),
        sa.Column("teaches", sa.Boolean(), nullable=False),
        sa.Column("history", sa.String(), nullable=False),
        sa.Column("behind", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["bearing_id"], ["bearing.id"], name=op.f("fk_track_bearing_id")),
        sa.PrimaryKeyConstraint("bearing_id", "method", name=op.f("pk_track")),
    )
    op.create_index(op.f("ix_track_behind"), "track", ["behind"], unique=False)
    op.create_index("ix_track_cohort", "track", ["model_id", "method", "since"], unique=False)
    op.create_table(
        "upload_chunk",
        sa.Column("upload_id", sa.Integer(), nullable=False),
        sa.Column("part", sa.String(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["upload_id"], ["upload.id"], name=op.f("fk_upload_chunk_upload_id")),
        sa.PrimaryKeyConstraint("upload_id", "part", "number", name=op.f("pk_upload_chunk")),
    )
    op.create_table(
        "wear",
        sa.Column("bearing_id", sa.Integer(), nullable=False),
        sa.Column("method", sa.String(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("serial", sa.String(), nullable=False),
        sa.Column("maker", sa.String(), nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("end_of_life_from", sa.Date(), nullable=True),
        sa.Column("watch_from", sa.Date(), nullable=True),
        sa.Column("used", sa.Float(), nullable=True),
        sa.ForeignKeyConstraint(["bearing_id"], ["bearing.id"], name=op.f("fk_wear_bearing_id")),
        sa.PrimaryKeyConstraint("bearing_id", "method", name=op.f("pk_wear")),
    )
    op.create_table(
        "wear_span",
        sa.Column("bearing_id", sa.Integer(), nullable=False),
        sa.Column("since", sa.Integer(), nullable=False),
        sa.Column("until", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("urgency", sa.Integer(), nullable=False),
        sa.Column("unused", sa.Float(), nullable=False),
        sa.Column("words", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["bearing_id"], ["bearing.id"], name=op.f("fk_wear_span_bearing_id")),
        sa.PrimaryKeyConstraint("bearing_id", "since", name=op.f("pk_wear_span")),
    )
    op.create_index(
        "ix_wear_span_order",
        "wear_span",
        ["urgency", "unused", "words", "bearing_id", "since", "until", "site_id"],
        unique=False,
    )
    op.create_table(
        "held_file",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("entry_id", sa.Integer(), nullable=False),
        sa.Column("field", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["entry_id"], ["held_entry.id"], name=op.f("fk_held_file_entry_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_held_file")),
    )
    op.create_index(op.f("ix_held_file_entry_id"), "held_file", ["entry_id"], unique=False)
