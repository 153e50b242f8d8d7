// Refusals in place of the readers and writers whose libraries this build lacks.
#include "io/arrays/nifti.hpp"
#include "io/base/libraries.hpp"
#include "io/pictures/codecs.hpp"
#include "io/pictures/tiff.hpp"
#include "io/text/xml.hpp"

namespace dsfm::io {

#if !DSFM_HAS_EXPAT
void parse_xml(const Text& text, XmlHandler&) { libraries::expat.refuse(text.name()); }
#endif

#if !DSFM_HAS_JPEG
Decoded decode_jpeg(const InputFile& file) { libraries::jpeg.refuse(file.name); }
#endif

#if !DSFM_HAS_NIFTI2
Raster read_nifti(const InputFile& file) { libraries::nifti.refuse(file.name); }
std::string format_nifti(const ArrayForm&, std::string_view, bool) {
  libraries::nifti.refuse("the output");
}
#endif

#if !DSFM_HAS_PNG
Decoded decode_png(const InputFile& file) { libraries::png.refuse(file.name); }
std::string format_png(PngForm, std::string_view) { libraries::png.refuse("the output"); }
#endif

#if !DSFM_HAS_TIFF
Raster read_tiff(InputFile file, std::int64_t) { libraries::tiff.refuse(file.name); }
std::string format_tiff(const ArrayForm&, std::string_view) {
  libraries::tiff.refuse("the output");
}
#endif

}  // namespace dsfm::io
