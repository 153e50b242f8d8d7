// Debian's libtiff loads libjbig, which is under the GPL. A wheel carries this in its place, so
// that a TIFF in JBIG is refused with the message below, and all others are read. dsfm writes no
// JBIG.
extern "C" {

int jbg_dec_in() { return 1; }
const char* jbg_strerror() { return "this wheel has no JBIG; build dsfm from source to read it"; }

// libtiff must find these too. It uses none of their results once decoding has failed.
void jbg_dec_init() {}
void jbg_dec_free() {}
void jbg_dec_getimage() {}
void jbg_dec_getsize() {}
void jbg_newlen() {}
void jbg_enc_init() {}
void jbg_enc_out() {}
void jbg_enc_free() {}
}
