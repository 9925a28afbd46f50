"""The countries of well-known places of publication, for records that code no country."""

from functools import cache

from crosswalks.text.folding import fold
from crosswalks.text.memoize import memoized

_CITIES = """
AM: Yerevan, Erevan, Ереван, Երևան, Երեւան
AR: Buenos Aires
AT: Wien, Vienna, Graz, Innsbruck, Salzburg, Вена
AU: Canberra, Melbourne
AZ: Baku, Баку
BE: Bruxelles, Brussel, Brussels, Antwerpen, Anvers, Louvain, Leuven, Liège, Tournai, Turnhout
BG: Sofia, София
BR: Rio de Janeiro, São Paulo, Brasília
BY: Minsk, Минск, Мінск
CA: Montréal, Ottawa, Toronto, Québec
CH: Genève, Geneva, Zürich, Basel, Bâle, Bern, Berne, Lausanne, Neuchâtel
CN: Beijing, Peking, Shanghai, 北京, 上海
CZ: Praha, Prague, Brno, Прага
DE: Berlin, München, Munich, Leipzig, Stuttgart, Hamburg, Köln, Frankfurt am Main, Göttingen
DE: Tübingen, Heidelberg, Wiesbaden, Düsseldorf, Darmstadt, Mainz, Bonn, Dresden, Hannover
DK: København, Copenhagen
EE: Tallinn, Таллин, Таллинн
EG: Cairo, Le Caire, al-Qāhirah, القاهرة
ES: Madrid, Barcelona, Sevilla
FI: Helsinki
FR: Paris, Lyon, Marseille, Toulouse, Bordeaux, Strasbourg, Lille, Rennes, Nantes, Grenoble
FR: Montpellier, Arles, Париж
GB-ENG: London, Londres, Oxford, Harmondsworth, Лондон
GB-SCT: Edinburgh, Glasgow
GE: Tbilisi, Тбилиси
GR: Athēna, Athēnai, Αθήνα
HR: Zagreb
HU: Budapest
IL: Tel Aviv, Haifa
IN: New Delhi, Delhi, Mumbai, Bombay, Calcutta
IQ: Baghdād, al-Najaf, بغداد
IR: Tehran, Tihrān, Téhéran, Qum, Mashhad, Tabrīz, Iṣfahān, Shīrāz
IR: تهران, طهران, قم, مشهد, تبریز, اصفهان, شیراز, اهواز
IT: Roma, Rome, Milano, Torino, Firenze, Bologna, Napoli, Venezia, Bari, Padova
JP: Tōkyō, Kyōto, 東京
KR: Seoul, 서울
KZ: Almaty, Алматы, Алма-Ата
LB: Beirut, Beyrouth, Bayrūt, بيروت
LT: Vilnius, Вильнюс
LV: Rīga, Рига
MA: Rabat, Casablanca
MD: Chişinău, Кишинев
MX: México
NL: Amsterdam, Leiden, Rotterdam, Dordrecht, The Hague, La Haye, Den Haag
NO: Oslo
PL: Warszawa, Kraków, Wrocław, Poznań
PT: Lisboa, Porto, Coimbra
RO: Bucureşti, București, Cluj-Napoca, Iaşi
RS: Beograd, Београд
RU: Москва, М, Moskva, Moscow, Moscou, Санкт-Петербург, СПб, С.-Петербург, Петербург, Ленинград, Л
RU: Петроград, Leningrad, Sankt-Peterburg, Ростов-на-Дону, Ростов н/Д, Новосибирск, Екатеринбург
RU: Свердловск, Казань, Казан, Нижний Новгород, Н. Новгород, Самара, Саратов, Воронеж, Волгоград
RU: Краснодар, Ставрополь, Смоленск, Челябинск, Пермь, Уфа, Омск, Томск, Иркутск, Ярославль, Тверь
SE: Stockholm, Uppsala
SI: Ljubljana
SK: Bratislava
SY: Damascus, Dimashq, دمشق
TN: Tunis
TR: İstanbul, Ankara
TW: Taipei, Taibei, 臺北, 台北, 臺北市, 台北市
UA: Kyïv, Kiev, Київ, Киев, Харків, Харьков, Львів, Львов, Одесса, Донецк
US-CA: San Francisco, Los Angeles, Berkeley
US-IL: Chicago
US-MA: Boston
US-NY: New York
US-PA: Philadelphia
UZ: Tashkent, Ташкент
"""


@cache
def _places() -> dict[str, tuple[str, str]]:
    rows = [line.split(":") for line in _CITIES.strip().splitlines()]
    return {fold(name): (iso[:2], iso[3:]) for iso, names in rows for name in names.split(",")}


@memoized
def country_of(place: str) -> tuple[str, str] | None:
    """The ISO country and subdivision. The name must stand alone: `London, Ont.` has none."""
    return _places().get(fold(place).rstrip("0123456789 "))
