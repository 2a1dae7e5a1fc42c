// Loads the timeline on stdin with OpenTimelineIO, and prints what the library makes of each clip as a row of
// tab-separated fields: track kind (and "off" if disabled), position, length, source frame, source timecode, speed, path.
#include <iostream>
#include <iterator>

#include <opentimelineio/clip.h>
#include <opentimelineio/externalReference.h>
#include <opentimelineio/gap.h>
#include <opentimelineio/linearTimeWarp.h>
#include <opentimelineio/timeline.h>

namespace otio = opentimelineio::OPENTIMELINEIO_VERSION;

static otio::ErrorStatus status;

static void require(bool holds, const char* fault) {
  if (holds && !otio::is_error(status)) return;
  std::cerr << (otio::is_error(status) ? status.full_description : fault) << '\n';
  std::exit(1);
}

// The library loads a schema that it does not know without complaint, but not as the class that was meant.
template <typename Class> static Class* as(otio::SerializableObject* object, const char* fault) {
  auto cast = dynamic_cast<Class*>(object);
  require(cast, fault);
  return cast;
}

static void print(const otio::Track* track, const otio::Clip* clip) {
  auto media = as<otio::ExternalReference>(clip->media_reference(), "a clip refers to no file");
  double speed = 1;
  for (auto& effect : clip->effects()) speed *= as<otio::LinearTimeWarp>(effect, "unknown effect")->time_scalar();
  auto placed = clip->range_in_parent(&status);
  auto start = clip->trimmed_range(&status).start_time();
  auto available = clip->available_range(&status);
  double frame = (start - available.start_time()).value();
  double used = placed.duration().value_rescaled_to(start.rate()) * speed;
  require(frame >= 0 && frame + used <= available.duration().value() + 1e-6, "a clip lies outside its media");
  std::cout << track->kind() << (track->enabled() && clip->enabled() ? "" : " off") << '\t'
            << placed.start_time().value() << '\t' << placed.duration().value() << '\t' << frame << '\t'
            << start.to_timecode() << '\t' << speed << '\t' << media->target_url() << '\n';
}

int main() {
  std::string text(std::istreambuf_iterator<char>(std::cin), {});
  auto timeline = as<otio::Timeline>(otio::Timeline::from_json_string(text, &status), "not a timeline");
  for (auto& child : timeline->tracks()->children()) {
    auto track = as<otio::Track>(child, "not a track");
    for (auto& item : track->children()) {
      if (!dynamic_cast<otio::Gap*>(item.value)) print(track, as<otio::Clip>(item, "not a clip"));
    }
  }
}
