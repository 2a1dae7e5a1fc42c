"""`tags.py write FILE...` gives files tags of many kinds with mutagen. `tags.py read FILE...` prints theirs as JSON."""
import hashlib
import json
import struct
import sys

import mutagen
from mutagen import aiff, id3, mp4


def id3_frames():
    link = lambda number: [id3.TIT2(text=f'Part {number}'), id3.WXXX(url=f'https://example.org/{number}')]
    return [
        id3.TIT2(text='Episode'), id3.TPE1(text=['Ann', 'Bo']), id3.TPUB(text='The House'), id3.TSRC(text='USABC2600001'),
        id3.TDRC(text='2026-03-04'), id3.TXXX(desc='MOOD', text='静か'), id3.MVNM(text='The Saga'),
        id3.COMM(lang='deu', text='Summary'), id3.COMM(desc='aside', text='An aside'), id3.USLT(lang='eng', text='Notes'),
        id3.WOAR(url='https://example.org/ann'), id3.POPM(email='a@example.org', rating=200),
        id3.GEOB(mime='text/plain', data=b'attached'), id3.UFID(owner='example.org', data=b'123'),
        id3.SYLT(format=2, text=[('la', 500)]), id3.ETCO(format=2, events=[(2, 500)]),
        id3.CTOC(element_id='top', flags=3, child_element_ids=['a', 'b'], sub_frames=[id3.TIT2(text='Contents')]),
        id3.CHAP(element_id='a', start_time=0, end_time=2500, sub_frames=link(1)),
        id3.CHAP(element_id='b', start_time=2500, end_time=3000, sub_frames=link(2)),
    ]


ITEMS = {
    '©nam': ['Book'], '©ART': ['Ann', 'Bo'], '©nrt': ['The Reader'], '©pub': ['The House'], '©cmt': ['Summary'],
    '©lyr': ['Notes'], 'prID': ['The Number'], 'tmpo': [123], 'cnID': [4567], 'soal': ['Sorted'],
    '----:com.apple.iTunes:SERIES': [mp4.MP4FreeForm(b'The Saga')],
    '----:org.example:blob': [mp4.MP4FreeForm(b'\xff\0\1', dataformat=0)],
}
COMMENTS = {'title': 'Song', 'narrator': 'The Reader', 'lyrics': 'Notes', 'publisher': 'The House', 'mood': '静か',
            'artist': ['Ann', 'Bo']}


def write(name):
    file = mutagen.File(name)
    if file.tags is None:
        file.add_tags()
    if isinstance(file.tags, id3.ID3):
        for frame in id3_frames():
            if not (name.endswith('.wav') and frame.FrameID in ('CHAP', 'CTOC')):
                file.tags.add(frame)
    else:
        file.tags.update(ITEMS if isinstance(file, mp4.MP4) else COMMENTS)
    file.save()


def as_text(value):
    if not isinstance(value, bytes):
        return str(value)
    try:
        return value.decode()
    except UnicodeDecodeError:
        return hashlib.sha1(value).hexdigest()


def facts(tags):
    """Pairs of a name and one value."""
    for name, value in tags.items():
        if isinstance(value, (id3.CHAP, id3.CTOC)):
            yield from ((f'{value.FrameID}:{inner}', text) for inner, text in facts(value.sub_frames))
            continue
        if isinstance(value, id3.Frame):
            value = repr(value) if isinstance(value, id3.SYLT) else getattr(value, 'text', getattr(value, 'url', repr(value)))
        for each in value if isinstance(value, list) else [value]:
            yield name, as_text(each)


def aiff_markers(name):
    with open(name, 'rb') as file:
        form = aiff.AIFFFile(file)
        rest = form['MARK'].read()[2:] if 'MARK' in form else b''
    while rest:
        _, _, size = struct.unpack('>HIB', rest[:7])
        yield 'chapters', rest[7:7 + size].decode()
        rest = rest[8 + size - size % 2:]


def read(name):
    file = None if name.endswith(('.mkv', '.mka', '.webm', '.ts', '.aac')) else mutagen.File(name)
    tags = id3.ID3(name) if name.endswith('.aac') else file and file.tags
    return [*facts(tags or {}), *(aiff_markers(name) if name.endswith('.aiff') else [])]


if sys.argv[1] == 'write':
    for name in sys.argv[2:]:
        write(name)
else:
    print(json.dumps([read(name) for name in sys.argv[2:]]))
