"""The relator lists as data. `roles` reads them."""

EQUAL = """
005 act actor | cast; بازیگر; هنرپیشه; ممثل; acteur; Schauspieler; attore; actress; актер
010 adp adapter | اقتباس‌کننده; اقتباس; بازنویس; بازنویسی; adaptateur; adaptor; adapt; Bearb
018 anm animator | پویانما; انیماتور; animateur
020 ann annotator | حاشیه‌نویس; محشی; تحشیه; تعلیق; annotateur; annot; коммент; معلق
030 arr arranger of music | تنظیم‌کننده; arranger; arrangeur; Arrangeur; arrangiatore; аранж
040 art artist | هنرمند; نقاش; artiste; painter; peintre; Künstler; artista; художник; худож
040 art artist | худ
050 asg assignee | منتقل‌الیه; cessionnaire
060 asn associated name | نام وابسته; nom associé
065 auc auctioneer | حراج‌گذار; commissaire-priseur
070 aut author | پدیدآور; پدیدآورنده; نویسنده; مؤلف; تألیف; نوشته; نگارنده; مصنف; شاعر; سراینده
070 aut author | joint author; jt author; co-author; coauthor; writer; auth; auteur; auteur du texte
070 aut author | Verfasser; Autor; autore; autora; автор; авт; نویسنده همکار; 著; 撰; 编著; 編著
072 aqt author in quotations or text abstracts | auteur des citations; صاحب نقل‌قول
075 aft author of afterword, colophon, etc. | مؤخره‌نویس; author of afterword; writer of afterword
075 aft author of afterword, colophon, etc. | postfacier; auteur de la postface; авт послесл
080 aui author of introduction, etc. | مقدمه‌نویس; مقدمه; تقدیم; author of introduction; introd
080 aui author of introduction, etc. | مؤلف مقدمة; كاتب مقدمة; auteur de l'introduction
080 aui author of introduction, etc. | préfacier; préf; prefatore; prologuista; авт предисл; предисл
090 aud author of dialog | گفتگونویس; author of dialogue; dialoguiste
100 ant bibliographic antecedent | پدیدآور اثر اصلی; auteur adapté; antécédent bibliographique
110 bnd binder | صحاف; relieur; Buchbinder; legatore; encuadernador
120 bdd binding designer | طراح صحافی; maquettiste de la reliure
130 bkd book designer | طراح کتاب; صفحه‌آرا; maquettiste; Buchgestalter
140 bjd bookjacket designer | طراح روکش; maquettiste de la jaquette
150 bpd bookplate designer | طراح برچسب کتاب; dessinateur de l'ex-libris
160 bsl bookseller | کتابفروش; libraire; Buchhändler; libraio; librero
170 cll calligrapher | خوشنویس; خطاط; calligraphe; Kalligraf
180 ctg cartographer | نقشه‌نگار; نقشه‌کش; cartographe; Kartograf; cartografo; картограф
190 cns censor | ممیز; censeur; Zensor; цензор
200 chr choreographer | طراح رقص; chorégraphe; Choreograf; coreografo; хореограф
205 ctb contributor | همکار; collaborator; collab; collaborateur; Mitwirkender; collaboratore
206 col collector | مجموعه‌دار; collector of field material; collecteur; Sammler; собиратель
210 cmm commentator | گزارشگر; commentateur; Kommentator; комментатор
212 cwt commentator for written text | شارح; شرح; مفسر; auteur du commentaire; 注
220 com compiler | گردآورنده; گردآور; گردآوری; تدوین; جامع; comp; compilateur; compilatore
220 com compiler | compilador; Zusammenstellender; составитель; сост; 辑; կազմ; معد; antolog
230 cmp composer | آهنگساز; ملحن; compositeur; Komponist; compositore; композитор; комп; 作曲
240 cmt compositor | حروفچین; typesetter; Setzer
245 ccp conceptor | ایده‌پرداز; concepteur
250 cnd conductor | رهبر ارکستر; cond; chef d'orchestre; Dirigent; дирижер
255 csp consultant to a project | مشاور طرح; consultant de projet
260 cph copyright holder | دارنده حق مؤلف; titulaire des droits
270 crr corrector | مصحح; تصحیح; correcteur; Korrektor; корректор; 校
273 cur curator | نمایشگاه‌گردان; curator of an exhibition; commissaire d'exposition; Kurator
275 dnc dancer | رقصنده; danseur; Tänzer
280 dte dedicatee | مهدی‌الیه; dédicataire; Widmungsempfänger; dedicatario
290 dto dedicator | تقدیم‌کننده; dédicateur; auteur de la dédicace; Widmender
295 dgg degree granting institution | دانشگاه اعطاکننده; degree grantor; organisme de soutenance
300 drt director | کارگردان; مخرج; réalisateur; metteur en scène; Regisseur; regista; режиссер
303 djo dj | disc jockey
305 dis dissertant | دانشجو; candidat; doctorant; диссертант
310 dst distributor | توزیع‌کننده; پخش‌کننده; distributeur; diffuseur; Vertrieb
320 dnr donor | اهداکننده; واقف; donateur; Stifter; donatore; даритель
330 dub dubious author | پدیدآور مشکوک; supposed author; auteur prétendu; auteur supposé
340 edt editor | ویراستار; ویرایش; ویرایشگر; به کوشش; به اهتمام; محرر; ed; eds; joint editor
340 edt editor | joint ed; jt ed; éditeur scientifique; Herausgeber; Hrsg; Hg; curatore
340 edt editor | ed îngrij; coord; a cura di; محقق; تحقیق; редактор; ред; 编; 編; 主编; 主編
350 egr engraver | حکاک; engr; graveur; Stecher; incisore; grabador; гравер
360 etr etcher | aquafortiste; Radierer
365 exp expert | کارشناس
370 flm film editor | تدوینگر; monteur; Cutter
380 frg forger | جاعل; faussaire
390 fmo former owner | مالک پیشین; ancien possesseur; Vorbesitzer; antico possessore
395 fon founder | بنیانگذار; مؤسس; fondateur; Begründer
420 hnr honoree | تجلیل‌شونده; honouree; personne honorée; Gefeierter
430 ilu illuminator | تذهیب‌کار; تذهیبگر; مذهب; enlumineur; miniatore
440 ill illustrator | تصویرگر; تصویرگری; رسام; illus; illustrateur; illustratore; ilustrador
440 ill illustrator | иллюстратор; ил; 绘; 繪
450 ins inscriber | اهدانویس; auteur de l'envoi
460 ive interviewee | مصاحبه‌شونده; personne interviewée; Interviewter
470 ivr interviewer | مصاحبه‌گر; مصاحبه‌کننده; intervieweur
475 isb issuing body | سازمان منتشرکننده; collectivité éditrice; Herausgebendes Organ
475 isb issuing body | هيئة إصدار; جهة إصدار
480 lbt librettist | اپرانامه‌نویس; librettiste; librettista; либреттист
490 lse licensee | دارنده مجوز; détenteur de licence
500 lso licensor | صادرکننده مجوز; concédant de licence
510 ltg lithographer | چاپگر سنگی; lithographe; Lithograf
520 lyr lyricist | ترانه‌سرا; parolier; Textdichter; paroliere
530 mte metal-engraver | graveur sur métal
540 mon monitor | ناظر; contrôleur
545 mus musician | موسیقیدان; musicien; Musiker; musicista; музыкант
550 nrt narrator | راوی; narrateur; Erzähler; narratore; чтец
555 opn opponent | داور; membre du jury; оппонент
557 orm organizer | برگزارکننده; organiser; organiser of meeting; organisateur; Veranstalter
560 org originator | مبتکر; instigateur
570 oth other | دیگر; سایر; autre; Sonstige; altro
580 ppm papermaker | کاغذساز; papetier
582 pta patent applicant | متقاضی ثبت اختراع; demandeur de brevet
584 inv inventor | مخترع; patent inventor; inventeur; Erfinder; изобретатель
587 pth patent holder | دارنده حق اختراع; patentee; titulaire de brevet
590 prf performer | اجراکننده; perf; interprète; Ausführender; исполнитель; исполн
595 res researcher | پژوهشگر; performer of research; chercheur; Forscher
600 pht photographer | عکاس; phot; photographe; Fotograf; fotografo; фотограф
605 pre presenter | ارائه‌دهنده; présentateur
610 prt printer | چاپخانه; چاپگر; imprimeur; Drucker; stampatore; impresor; печатник
620 pop printer of plates | imprimeur d'estampes
630 pro producer | تهیه‌کننده; prod; producteur; Produzent; produttore; продюсер
632 prs production designer | طراح تولید; directeur artistique
633 prd production personnel | عوامل تولید; membre de l'équipe de production
635 prg programmer | برنامه‌نویس; programmeur; Programmierer
637 pdr project director | مدیر طرح; مجری طرح; project manager; chef de projet
640 pfr proofreader | نمونه‌خوان; proof-reader; correcteur d'épreuves
650 pbl publisher | ناشر; pub; éditeur commercial; Verlag; Verleger; editore; издатель; изд
651 pbd publishing director | مدیر مسئول; directeur de publication; directeur de la publication
655 ppt puppeteer | عروسک‌گردان; marionnettiste
660 rcp addressee | گیرنده نامه; recipient; recipient of letters; destinataire; Adressat; адресат
670 rce recording engineer | صدابردار; ingénieur du son; Toningenieur
672 rxa remix artist | remixer; remixeur
673 rth research team head | سرپرست گروه پژوهش; responsable de l'équipe de recherche
675 rev reviewer | منتقد; نقد; critique; Rezensent; рецензент
677 rtm research team member | عضو گروه پژوهش; membre de l'équipe de recherche
680 rbr rubricator | rubricateur
690 sce scenarist | سناریست; scénariste; sceneggiatore; сценарист
695 sad scientific advisor | مشاور علمی; استاد مشاور; conseiller scientifique
700 scr scribe | کاتب; ناسخ; copyist; copiste; Schreiber; copista; переписчик
705 scl sculptor | مجسمه‌ساز; پیکرتراش; sculpteur; Bildhauer
710 sec secretary | دبیر; secrétaire
720 sgn signer | امضاکننده; signataire
721 sng singer | خواننده; chanteur; Sänger; cantante; певец
723 spn sponsor | حامی; sponsoring body; commanditaire
725 stn standards body | سازمان استاندارد; organisme de normalisation
727 ths thesis advisor | استاد راهنما; directeur de thèse; науч рук
730 trl translator | مترجم; ترجمه; برگردان; tr; trans; transl; joint translator; jt translator
730 trl translator | joint tr; traducteur; trad; Übersetzer; Übers; traduttore; traductor
730 trl translator | tł; tłum; käänt; övers; vert; přel; переводчик; пер; 译; 譯
740 tyd type designer | طراح حروف; dessinateur de caractères
750 tyg typographer | حروف‌نگار; typographe; tipografo
753 sll seller | فروشنده; vendor; vendeur
755 voc vocalist | آوازخوان; exécutant vocal
760 wde wood engraver | graveur sur bois
770 wam writer of accompanying material | نویسنده مواد همراه; auteur du matériel d'accompagnement
"""
"""UNIMARC code, MARC code, the MARC term, then other words for it. A role may take more lines."""

UNIMARC_ONLY = """
000 oth undetermined function
003 dgs academic supervisor
015 prv agency making a reproduction available
062 att attributed author
195 cnd choral director
202 prf circus performer
207 prf comedian
233 cmp composer of adapted work
236 cmp composer of main musical work
257 ctb continuator
355 abr epitomator
385 att formerly attributed author
400 fnd funder
405 dsr game designer
407 ann glossator
410 art graphic technician
445 orm impresario
535 prf mime artist
552 oth notary
665 pro record producer
678 rsr restorer
726 prf stunt performer
735 trc transliterator
"""
"""Roles that come back from MARC 21 as another: the nearest MARC code, and the UNIMARC term."""

MARC_ONLY = """
010 abr abridger | تلخیص; تلخیص‌کننده
040 acp art copyist; arc architect; clr colorist; dln delineator; drm draftsman; dsr designer
070 cre creator
080 win writer of introduction | Verfasser einer Einleitung
080 wpr writer of preface | پیشگفتارنویس; Verfasser eines Vorworts
080 wfw writer of foreword
140 cov cover designer | طراح جلد
180 srv surveyor
205 wat writer of added text; dtc data contributor
205 wst writer of supplementary textual content | writer of supplemental textual content
212 wac writer of added commentary | writer of commentary; معلق على نص; معلق على النص
250 msd musical director
255 csl consultant | مشاور
260 cpc copyright claimant
300 fmd film director; fmk filmmaker; rdd radio director; sgd stage director
300 tld television director
310 fds film distributor | film distributer; video distributor
330 att attributed name | منسوب; attributed to
340 edc editor of compilation; red redaktor
350 prm printmaker
370 edm editor of moving image work
520 wal writer of added lyrics
545 itr instrumentalist | نوازنده; instrumentiste; Instrumentalmusiker
550 spk speaker | سخنران; گوینده; reader
550 stl storyteller
600 cng cinematographer | فیلمبردار; director of photography
600 vdg videographer
605 hst host; mod moderator; osp onscreen presenter
610 clt collotyper; elt electrotyper; str stereotyper
630 fmp film producer; prn production company; rpc radio producer; tlp television producer
630 aup audio producer; bkp book producer
632 adi art director; ard artistic director; std set designer
633 cst costume designer; elg electrician; lgd lighting designer; pmn production manager
633 sds sound designer; stm stage manager; tcd technical director
670 rcd recordist
690 aus screenwriter | فیلمنامه‌نویس; author of screenplay; Drehbuchautor
700 mcp music copyist; trc transcriber
710 mtk minute taker; crt court reporter; rpt reporter
720 ato autographer
723 fnd funder; pat patron
727 dgs degree supervisor; pra praeses
005 vac voice actor
305 rsp respondent
555 dgc degree committee member
760 wdc woodcutter
570 anl analyst; ape appellee; apl appellant; app applicant; blw blurb writer; brd broadcaster
570 brl braille embosser; cas caster; cli client; coe contestant-appellee; con conservator
570 cor collection registrar; cos contestant; cot contestant-appellant; cou court governed
570 cpe complainant-appellee; cpl complainant; cpt complainant-appellant; crp correspondent
570 cte contestee-appellee; ctr contractor; cts contestee; ctt contestee-appellant
570 dbp distribution place; dfd defendant; dfe defendant-appellee; dft defendant-appellant
570 dpc depicted; dpt depositor; dtm data manager; eng engineer; enj enacting jurisdiction
570 evp event place; fac facsimilist; fld field director; fpy first party
570 gis geographic information specialist; his host institution; jud judge
570 jug jurisdiction governed; lbr laboratory; ldr laboratory director; led lead
570 lee libelee-appellee; lel libelee; len lender; let libelee-appellant; lie libelant-appellee
570 lil libelant; lit libelant-appellant; lsa landscape architect; mdc metadata contact
570 med medium; mfp manufacture place; mfr manufacturer; mrb marbler; mrk markup editor
570 own owner; pan panelist; plt platemaker; pma permitting agency; prc process contact
570 prp production place; prv provider; pte plaintiff-appellee; ptf plaintiff
570 ptt plaintiff-appellant; pup publication place; ren renderer; rps repository
570 rpy responsible party; rse respondent-appellee; rsg restager; rsr restorationist
570 rst respondent-appellant; sht supporting host; spy second party; stg setting; tch teacher
570 uvp university place; wit witness
"""
"""The nearest UNIMARC code, then the MARC roles that it covers. Words name the line's last."""

RETIRED = {"clb": "ctb", "grt": "art"}
"""MARC codes that were withdrawn, and what replaces them."""

MEDIA = """
vso soprano; vms mezzo-soprano; val alto; vct countertenor/contre-ténor; vte tenor/ténor;
vbr baritone/baryton; vbs bass/basse; vre speaker/récitant; vun voice/voix; kpf piano;
kor organ/orgue; khp harpsichord/clavecin; kfp fortepiano/pianoforte; kac accordion/accordéon;
svl violin/violon; sva viola/alto; svc cello/violoncelle; sdb double bass/contrebasse;
svg viola da gamba/viole de gambe; tgu guitar/guitare; tha harp/harpe; tlu lute/luth;
wfl flute/flûte; wre recorder/flûte à bec; wob oboe/hautbois; wcl clarinet/clarinette;
wba bassoon/basson; wsa saxophone; bho horn/cor; btr trumpet/trompette; btb trombone; btu tuba;
pds drums/batterie; pun percussion; esy synthesizer/synthétiseur
"""
"""The commonest of UNIMARC's codes for voices and instruments, in English and then French."""

FRENCH = {
    "555": ("dgc", "membre du jury"),
    "920": ("own", "propriétaire actuel"),
    "956": ("dgc", "président du jury"),
    "958": ("dgc", "rapporteur de la thèse"),
    "981": ("lbr", "laboratoire associé à la thèse"),
    "982": ("oth", "entreprise associée à la thèse"),
    "983": ("oth", "fondation associée à la thèse"),
    "984": ("oth", "équipe de recherche associée à la thèse"),
    "985": ("oth", "partenaire associé à la thèse"),
    "995": ("dgg", "organisme de cotutelle"),
    "996": ("oth", "école doctorale associée à la thèse"),
}
"""The codes that French libraries added or gave a sense of their own, with the nearest in MARC."""
