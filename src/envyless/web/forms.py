"""Submitted forms, parsed in memory. FastAPI's own parser would move large files to disk."""

import math
from typing import Annotated, NamedTuple

from fastapi import Depends, HTTPException, Request
from python_multipart.multipart import Field, File, create_form_parser
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from envyless.formats import Upload
from envyless.model.errors import InputError

MOST_BYTES = 50_000_000
MOST_SAVED_BYTES = 80_000_000  # that many bytes in base64, and an allocation
_FORM_BYTES = 10_000  # what a browser wraps around one file
_MOST_PARTS = 20_000  # a table of places has a field for each cell
GARBLED = "The form did not arrive whole. Go back and send it again."


class Form(NamedTuple):
    fields: dict[str, str]
    files: dict[str, Upload]


def within_size(size: int) -> None:
    if size > MOST_BYTES:
        raise HTTPException(
            413,
            f"The files come to more than {MOST_BYTES / 1e6:g} MB, the most that this page takes. "
            "Check that they are the right ones. The command envyless solve reads larger files.",
        )


async def _receive(request: Request) -> Form:
    body, size = await _body(request, MOST_BYTES)
    within_size(size)
    return await run_in_threadpool(_parse, request.headers.get("content-type", ""), body)


async def _receive_work(request: Request) -> Upload:
    body, size = await _body(request, MOST_SAVED_BYTES + _FORM_BYTES)
    if size > len(body):
        raise HTTPException(
            413,
            f"This file has more than {MOST_SAVED_BYTES / 1e6:g} MB, which saved work never has. "
            "Check that it is the right one.",
        )
    form = await run_in_threadpool(_parse, request.headers.get("content-type", ""), body)
    if "work" not in form.files:
        raise InputError("No saved work was chosen. Go back and choose its file.")
    return form.files["work"]


async def _body(request: Request, most: int) -> tuple[bytes, int]:
    """No more than `most` bytes, and how many were sent."""
    body, size = bytearray(), 0
    try:
        async for chunk in request.stream():  # to its end, or a browser would not show the refusal
            size += len(chunk)
            if size <= most:
                body += chunk
    except ClientDisconnect:
        raise InputError(GARBLED) from None
    return bytes(body), size


def _parse(content_type: str, body: bytes) -> Form:
    if not content_type.startswith("multipart/form-data"):
        raise InputError(GARBLED)
    parts: list[Field | File] = []

    def keep(part: Field | File) -> None:
        parts.append(part)
        if len(parts) > _MOST_PARTS:
            raise InputError(GARBLED)

    try:
        headers = {"Content-Type": content_type.encode("latin-1")}
        parser = create_form_parser(headers, keep, keep, config={"MAX_MEMORY_FILE_SIZE": math.inf})
        parser.write(body)
        parser.finalize()
    except ValueError:
        raise InputError(GARBLED) from None
    form = Form({}, {})
    for part in parts:
        if isinstance(part, Field):
            form.fields[_text(part.field_name)] = _text(part.value)
        elif name := _text(part.file_name).rpartition("/")[2]:  # none, if no file was chosen
            part.file_object.seek(0)
            form.files[_text(part.field_name)] = Upload(name, part.file_object.read())
    return form


def _text(sent: bytes | None) -> str:
    return (sent or b"").decode(errors="replace")


Submitted = Annotated[Form, Depends(_receive)]
SubmittedWork = Annotated[Upload, Depends(_receive_work)]
