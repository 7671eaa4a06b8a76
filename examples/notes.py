"""A small FastAPI service with no keys or scopes of its own. Run it with `uvicorn notes:app --port 3000`."""

import asyncio
from collections.abc import AsyncIterator

from fastapi import FastAPI, WebSocket
from fastapi.responses import StreamingResponse

app = FastAPI(title="Notes")
notes: dict[int, str] = {1: "Buy tea"}


@app.get("/notes", tags=["Notes"])
def list_notes() -> dict[int, str]:
    return notes


@app.put("/notes/{id}", tags=["Notes"])
def save_note(id: int, text: str) -> None:
    notes[id] = text


@app.delete("/notes/{id}", tags=["Notes"])
def delete_note(id: int) -> None:
    notes.pop(id, None)


@app.get("/files/{path:path}", tags=["Files"])
def read_file(path: str) -> dict[str, str]:
    return {"path": path}


@app.get("/events", tags=["Events"])
def follow_events() -> StreamingResponse:
    async def events() -> AsyncIterator[str]:
        while True:
            yield f"data: {len(notes)} notes\n\n"
            await asyncio.sleep(60)

    return StreamingResponse(events(), media_type="text/event-stream")


# OpenAPI does not list WebSockets. Keywright checks this one as GET /events.
@app.websocket("/events")
async def echo(socket: WebSocket) -> None:
    await socket.accept()
    async for text in socket.iter_text():
        await socket.send_text(text)
